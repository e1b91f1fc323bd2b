#include "server/grading/assignment.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/json.h"
#include "renderer/base/text.h"
#include "server/grading/keys.h"
#include "server/grading/test_data.h"

/* What an assignment may say for all its tests, and a test for itself. */
typedef struct {
    json_t *set, *compare, *partial, *review;
} Rules;

typedef struct {
    Test test;
    Rules rules;
    json_t *unread;
} TestKeys;

typedef struct {
    const char *title;
    Rules rules;
    json_t *tests, *unread;
} AssignmentKeys;

static const Key test_keys[] = {
    {"name", KEY_TEXT, .offset = offsetof(TestKeys, test.name), .required = true},
    {"scene", KEY_ANY, .offset = offsetof(TestKeys, test.scene)},
    {"reference", KEY_TEXT, .offset = offsetof(TestKeys, test.reference)},
    {"mask", KEY_TEXT, .offset = offsetof(TestKeys, test.mask)},
    {"points", KEY_NUMBER, .offset = offsetof(TestKeys, test.points), .most = MOST_POINTS},
    {"hidden", KEY_FLAG, .offset = offsetof(TestKeys, test.hidden)},
    {"width", KEY_WHOLE, .offset = offsetof(TestKeys, test.width), .least = 1,
     .most = MOST_IMAGE_SIDE},
    {"height", KEY_WHOLE, .offset = offsetof(TestKeys, test.height), .least = 1,
     .most = MOST_IMAGE_SIDE},
    {"profile", KEY_ANY, .offset = offsetof(TestKeys, unread)},
    {"set", KEY_ANY, .offset = offsetof(TestKeys, rules.set)},
    {"compare", KEY_ANY, .offset = offsetof(TestKeys, rules.compare)},
    {"partial", KEY_ANY, .offset = offsetof(TestKeys, rules.partial)},
    {"review", KEY_ANY, .offset = offsetof(TestKeys, rules.review)},
    {"description", KEY_ANY, .offset = offsetof(TestKeys, unread)},
    {0},
};

/* The last three are what the server adds to an assignment, so that its reply can be put back. */
static const Key assignment_keys[] = {
    {"title", KEY_TEXT, .offset = offsetof(AssignmentKeys, title)},
    {"tests", KEY_ANY, .offset = offsetof(AssignmentKeys, tests), .required = true},
    {"profile", KEY_ANY, .offset = offsetof(AssignmentKeys, unread)},
    {"set", KEY_ANY, .offset = offsetof(AssignmentKeys, rules.set)},
    {"compare", KEY_ANY, .offset = offsetof(AssignmentKeys, rules.compare)},
    {"partial", KEY_ANY, .offset = offsetof(AssignmentKeys, rules.partial)},
    {"review", KEY_ANY, .offset = offsetof(AssignmentKeys, rules.review)},
    {"description", KEY_ANY, .offset = offsetof(AssignmentKeys, unread)},
    {"name", KEY_ANY, .offset = offsetof(AssignmentKeys, unread)},
    {"version", KEY_ANY, .offset = offsetof(AssignmentKeys, unread)},
    {"max_score", KEY_ANY, .offset = offsetof(AssignmentKeys, unread)},
    {0},
};

static bool fail_under(Error *error, const char *pointer)
{
    error_nest(error, pointer);
    return false;
}

bool assignment_fail_in_test(Error *error, const Test *test, const char *key)
{
    char pointer[64];
    snprintf(pointer, sizeof pointer, "/tests/%zu%s", test->index, key);
    return fail_under(error, pointer);
}

bool assignment_reserves_name(const char *name)
{
    return strcmp(name, "student") == 0 || strcmp(name, "format") == 0;
}

/* A name is also a file's name and a form's field. */
static bool check_name(const Assignment *assignment, const Test *test, Error *error)
{
    char printable[LONGEST_TEST_NAME + 1];
    snprintf(printable, sizeof printable, "%s", test->name);
    text_make_printable(printable);
    if (!test->name[0] || test->name[0] == '.' || strpbrk(test->name, "/\\\"") ||
        strcmp(printable, test->name) != 0)
        return error_set(error, ERROR_INVALID,
                         "a test's name is 1 to %d bytes, without /, \\, \" or a leading dot",
                         LONGEST_TEST_NAME);
    if (assignment_reserves_name(test->name))
        return error_set(error, ERROR_INVALID,
                         "\"%s\" is a field of every submission; choose "
                         "another name",
                         test->name);
    for (size_t i = 0; i < test->index; i++)
        if (strcasecmp(assignment->tests[i].name, test->name) == 0)
            return error_set(error, ERROR_INVALID, "/tests/%zu has this name too", i);
    return true;
}

/* A string is a path, unless it is plainly the text of a whole scene file. */
static bool locate_scene(Test *test, const char *folder, Error *error)
{
    const char *text = json_string_value(test->scene);
    bool is_path = text && !strpbrk(text, "\r\n") && text[0] != '{';
    if (is_path && !folder)
        return error_set(error, ERROR_INVALID,
                         "the server opens no path; put the scene itself here, as JSON or as a "
                         "string that holds the whole file");
    if (!folder)
        return true;
    if (is_path && !(test->path = path_join(folder, text)))
        return error_no_memory(error);
    test->folder = is_path ? path_folder(test->path) : strdup(folder);
    return test->folder || error_no_memory(error);
}

/* Adds to what the test has. An error points to its key. */
static bool apply_rules(const Rules *rules, Test *test, Error *error)
{
    return (!rules->set || profile_add_changes(&test->profile, rules->set, error) ||
            fail_under(error, "/set")) &&
           (!rules->compare || compare_options_read(rules->compare, &test->options, error) ||
            fail_under(error, "/compare")) &&
           (!rules->partial || credit_read_partial(rules->partial, &test->credit, error) ||
            fail_under(error, "/partial")) &&
           (!rules->review || credit_read_review(rules->review, &test->credit, error) ||
            fail_under(error, "/review"));
}

/* Reads the "profile" of an assignment or of a test, if it has one. */
static bool apply_profile(json_t *owner, const Limits *limits, Test *test, Error *error)
{
    json_t *value = json_object_get(owner, "profile");
    if (!value)
        return true;
    if (!profile_read(&test->profile, value, test->home, limits, error))
        return fail_under(error, "/profile");
    profile_change_options(&test->profile, &test->options);
    return json_equal(value, json_object_get(test->profile.document, "name")) ||
           json_object_set(owner, "profile", test->profile.document) == 0 || error_no_memory(error);
}

static Test default_test(const Assignment *assignment)
{
    return (Test){.points = 1,
                  .options = default_compare_options,
                  .home = assignment->folder,
                  .index = assignment->count};
}

/* The profile comes first, then the assignment's rules, and then the test's. */
static bool read_test(Assignment *assignment, json_t *json, const Rules *common,
                      const Limits *limits, Error *error)
{
    TestKeys keys = {.test = default_test(assignment)};
    if (!keys_read(json, test_keys, &keys, error))
        return assignment_fail_in_test(error, &keys.test, "");
    Test *test = &assignment->tests[assignment->count++];
    *test = keys.test;
    if (!test->scene && !test->reference) {
        error_set(error, ERROR_INVALID, "\"scene\" is missing, and there is no \"reference\"");
        return assignment_fail_in_test(error, test, "");
    }
    json_t *profile_owner = json_object_get(json, "profile") ? json : assignment->document;
    return (check_name(assignment, test, error) || assignment_fail_in_test(error, test, "/name")) &&
           ((apply_profile(profile_owner, limits, test, error) &&
             apply_rules(common, test, error) && apply_rules(&keys.rules, test, error)) ||
            assignment_fail_in_test(error, test, "")) &&
           (locate_scene(test, test->home, error) ||
            assignment_fail_in_test(error, test, "/scene"));
}

/* Tries them on their own, so that a mistake in them is not blamed on the first test. */
static bool check_common_rules(Assignment *assignment, const Rules *rules, const Limits *limits,
                               Error *error)
{
    Test test = default_test(assignment);
    bool ok = apply_profile(assignment->document, limits, &test, error) &&
              apply_rules(rules, &test, error);
    profile_free(&test.profile);
    return ok;
}

bool assignment_from_json(json_t *document, const char *folder, const Limits *limits,
                          Assignment *assignment, Error *error)
{
    *assignment = (Assignment){.document = document};
    AssignmentKeys keys = {.title = "Assignment"};
    if (folder && !(assignment->folder = strdup(folder)))
        return error_no_memory(error);
    if (!keys_read(document, assignment_keys, &keys, error) ||
        !check_common_rules(assignment, &keys.rules, limits, error))
        return false;
    size_t count = json_array_size(keys.tests);
    if (count == 0 || count > MOST_TESTS)
        return error_at_pointer(error, ERROR_INVALID, "/tests", "expected a list of 1 to %d tests",
                                MOST_TESTS);
    assignment->title = keys.title;
    if (!(assignment->tests = calloc(count, sizeof *assignment->tests)))
        return error_no_memory(error);
    for (size_t i = 0; i < count; i++)
        if (!read_test(assignment, json_array_get(keys.tests, i), &keys.rules, limits, error))
            return false;
    return true;
}

bool assignment_read(Bytes file, const char *folder, const Limits *limits, const Runner *runner,
                     Assignment *assignment, Error *error)
{
    *assignment = (Assignment){0};
    json_t *document = json_read_on(runner, file, limits, error);
    return document && assignment_from_json(document, folder, limits, assignment, error);
}

void assignment_free(Assignment *assignment)
{
    for (size_t i = 0; i < assignment->count; i++) {
        free(assignment->tests[i].path);
        free(assignment->tests[i].folder);
        profile_free(&assignment->tests[i].profile);
        test_data_destroy(assignment->tests[i].data);
    }
    free(assignment->folder);
    free(assignment->tests);
    json_decref(assignment->document);
    *assignment = (Assignment){0};
}

bool assignment_fail_in_scene(Error *error, const Test *test)
{
    if (test->path && error->line > 0)
        error_set(error, error->kind, "%s:%d:%d: %s", test->path, error->line, error->column,
                  error->detail);
    else if (test->path)
        error_set(error, error->kind, "%s: %s%s%s", test->path, error->pointer,
                  error->pointer[0] ? ": " : "", error->detail);
    return assignment_fail_in_test(error, test, "/scene");
}

Scene *assignment_read_scene(const Test *test, const Limits *limits, Error *error)
{
    return assignment_read_scene_on(NULL, test, limits, error);
}

Scene *assignment_read_scene_on(const Runner *runner, const Test *test, const Limits *limits,
                                Error *error)
{
    SceneOptions options = {limits,
                            test->folder,
                            .width = (int)test->width,
                            .height = (int)test->height,
                            .runner = runner,
                            .set = test->profile.set};
    Buffer file = {0};
    Scene *scene = !test->path ? scene_from_json(test->scene, &options, error)
                   : file_read(test->path, limits->scene_bytes, &file, error)
                       ? scene_read(buffer_bytes(&file), &options, error)
                       : NULL;
    buffer_free(&file);
    if (!scene)
        assignment_fail_in_scene(error, test);
    return scene;
}

bool assignment_check(Grader *grader, const Assignment *assignment, Error *error)
{
    for (size_t i = 0; i < assignment->count; i++) {
        TestData *data = test_data_read(grader, &assignment->tests[i], error);
        bool ok = data && test_data_check(grader, &assignment->tests[i], data, error);
        test_data_destroy(data);
        if (!ok)
            return false;
    }
    return true;
}

bool assignment_load(Grader *grader, Assignment *assignment, Error *error)
{
    for (Test *test = assignment->tests; test < assignment->tests + assignment->count; test++)
        if (!(test->data = test_data_read(grader, test, error)) ||
            !test_data_check(grader, test, test->data, error))
            return false;
    return true;
}

void assignment_conceal(const Assignment *assignment, Error *error)
{
    static const char prefix[] = "/tests/";
    if (!bytes_start_with(bytes_of_string(error->pointer), prefix))
        return;
    Error whole = *error;
    char *rest;
    size_t index = strtoul(whole.pointer + strlen(prefix), &rest, 10);
    if (index < assignment->count && !assignment->tests[index].hidden)
        error_fill(error, whole.kind, 0, 0, rest, "in the test \"%s\": %s",
                   assignment->tests[index].name, whole.detail);
    else
        error_fill(error, ERROR_INVALID, 0, 0, "",
                   "this assignment cannot be read; tell the staff");
}

json_t *assignment_describe(const Assignment *assignment, bool with_hidden)
{
    json_t *written = json_object_get(assignment->document, "tests"), *tests = json_array();
    double points = 0;
    for (size_t i = 0; i < assignment->count; i++) {
        if (assignment->tests[i].hidden && !with_hidden)
            continue;
        points = points_add(points, assignment->tests[i].points);
        if (json_array_append(tests, json_array_get(written, i)) != 0) {
            json_decref(tests);
            return NULL;
        }
    }
    json_t *described = json_pack("{ss sf}", "title", assignment->title, "max_score", points);
    bool failed = json_object_update_missing(described, assignment->document) != 0;
    /* The server's own, in place of any that came back with a reply. */
    json_object_del(described, "name");
    json_object_del(described, "version");
    failed |= json_object_set_new(described, "tests", tests) != 0;
    if (failed)
        json_decref(described);
    return failed ? NULL : described;
}

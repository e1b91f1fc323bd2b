#include "server/grading/assignment.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/json.h"
#include "renderer/base/text.h"
#include "server/grading/keys.h"

enum { MOST_TESTS = 200, LONGEST_NAME = 100, MOST_POINTS = 1000000 };

typedef struct {
    Test test;
    json_t *compare, *unread;
} TestKeys;

typedef struct {
    const char *title;
    json_t *tests, *compare, *unread;
} AssignmentKeys;

static const Key test_keys[] = {
    {"name", KEY_TEXT, .offset = offsetof(TestKeys, test.name), .required = true},
    {"scene", KEY_ANY, .offset = offsetof(TestKeys, test.scene), .required = true},
    {"points", KEY_NUMBER, .offset = offsetof(TestKeys, test.points), .most = MOST_POINTS},
    {"hidden", KEY_FLAG, .offset = offsetof(TestKeys, test.hidden)},
    {"width", KEY_WHOLE, .offset = offsetof(TestKeys, test.width), .least = 1,
     .most = MOST_IMAGE_SIDE},
    {"height", KEY_WHOLE, .offset = offsetof(TestKeys, test.height), .least = 1,
     .most = MOST_IMAGE_SIDE},
    {"compare", KEY_ANY, .offset = offsetof(TestKeys, compare)},
    {"description", KEY_ANY, .offset = offsetof(TestKeys, unread)},
    {0},
};

/* The last three are what the server adds to an assignment, so that its reply can be put back. */
static const Key assignment_keys[] = {
    {"title", KEY_TEXT, .offset = offsetof(AssignmentKeys, title)},
    {"tests", KEY_ANY, .offset = offsetof(AssignmentKeys, tests), .required = true},
    {"compare", KEY_ANY, .offset = offsetof(AssignmentKeys, compare)},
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

/* A name is also a file's name and a form's field. */
static bool check_name(const Assignment *assignment, const Test *test, Error *error)
{
    char printable[LONGEST_NAME + 1];
    snprintf(printable, sizeof printable, "%s", test->name);
    text_make_printable(printable);
    if (!test->name[0] || test->name[0] == '.' || strpbrk(test->name, "/\\\"") ||
        strcmp(printable, test->name) != 0)
        return error_set(error, ERROR_INVALID,
                         "a test's name is 1 to %d bytes, without /, \\, \" or a leading dot",
                         LONGEST_NAME);
    if (strcmp(test->name, "student") == 0 || strcmp(test->name, "format") == 0)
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

static bool read_test(Assignment *assignment, json_t *json, const CompareOptions *options,
                      const char *folder, Error *error)
{
    TestKeys keys = {.test = {.points = 1, .options = *options, .index = assignment->count}};
    if (!keys_read(json, test_keys, &keys, error))
        return assignment_fail_in_test(error, &keys.test, "");
    Test *test = &assignment->tests[assignment->count++];
    *test = keys.test;
    return (check_name(assignment, test, error) || assignment_fail_in_test(error, test, "/name")) &&
           (!keys.compare || compare_options_read(keys.compare, &test->options, error) ||
            assignment_fail_in_test(error, test, "/compare")) &&
           (locate_scene(test, folder, error) || assignment_fail_in_test(error, test, "/scene"));
}

bool assignment_read(Bytes file, const char *folder, const Limits *limits, const Runner *runner,
                     Assignment *assignment, Error *error)
{
    *assignment = (Assignment){.document = json_read_on(runner, file, limits, error)};
    AssignmentKeys keys = {.title = "Assignment"};
    CompareOptions options = default_compare_options;
    if (!assignment->document || !keys_read(assignment->document, assignment_keys, &keys, error))
        return false;
    if (keys.compare && !compare_options_read(keys.compare, &options, error))
        return fail_under(error, "/compare");
    size_t count = json_array_size(keys.tests);
    if (count == 0 || count > MOST_TESTS)
        return error_at_pointer(error, ERROR_INVALID, "/tests", "expected a list of 1 to %d tests",
                                MOST_TESTS);
    assignment->title = keys.title;
    if (!(assignment->tests = calloc(count, sizeof *assignment->tests)))
        return error_no_memory(error);
    for (size_t i = 0; i < count; i++)
        if (!read_test(assignment, json_array_get(keys.tests, i), &options, folder, error))
            return false;
    return true;
}

void assignment_free(Assignment *assignment)
{
    for (size_t i = 0; i < assignment->count; i++) {
        free(assignment->tests[i].path);
        free(assignment->tests[i].folder);
    }
    free(assignment->tests);
    json_decref(assignment->document);
    *assignment = (Assignment){0};
}

/* An error in a scene's own file keeps its place there, within the detail. */
static bool fail_in_scene(Error *error, const Test *test)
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
    SceneOptions options = {limits, test->folder, .width = (int)test->width,
                            .height = (int)test->height, .runner = runner};
    Buffer file = {0};
    Scene *scene = !test->path ? scene_from_json(test->scene, &options, error)
                   : file_read(test->path, limits->scene_bytes, &file, error)
                       ? scene_read(buffer_bytes(&file), &options, error)
                       : NULL;
    buffer_free(&file);
    if (!scene)
        fail_in_scene(error, test);
    return scene;
}

bool assignment_check(Grader *grader, const Assignment *assignment, Error *error)
{
    for (const Test *test = assignment->tests; test < assignment->tests + assignment->count;
         test++) {
        Scene *scene = assignment_read_scene_on(grader->runner, test, grader->limits, error);
        if (!scene)
            return false;
        bool ok = reference_check_scene(grader, scene, error);
        scene_destroy(scene);
        if (!ok)
            return fail_in_scene(error, test);
    }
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
    return json_pack("{ss sO* sf sO* so}", "title", assignment->title, "description",
                     json_object_get(assignment->document, "description"), "max_score", points,
                     "compare", json_object_get(assignment->document, "compare"), "tests", tests);
}

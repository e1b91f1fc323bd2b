/* candela init: a starter assignment from a folder of scenes. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "renderer/base/text.h"
#include "server/autograder/archive.h"
#include "server/autograder/tree.h"
#include "server/cli/commands.h"
#include "server/cli/input.h"
#include "server/cli/output.h"
#include "server/cli/profile_options.h"
#include "server/cli/report.h"
#include "server/grading/assignment.h"
#include "server/grading/members.h"

typedef struct {
    const char *output, *title;
    double points;
    OptionList hidden;
    ProfileOptions course;
    Limits limits;
} Settings;

#define AT(field) offsetof(Settings, field)

static const Option options[] = {
    {"output", OPTION_TEXT, AT(output), "FILE", "the assignment; it must not exist yet",
     .letter = 'o', .fallback = "assignment.json"},
    {"title", OPTION_TEXT, AT(title), "TEXT", "for the reports", .fallback = "Assignment"},
    {"points", OPTION_NUMBER, AT(points), "N", "for each test", .fallback = "1",
     .most = MOST_POINTS},
    {"hidden", OPTION_LIST, AT(hidden), "PATTERN",
     .help = "hide the tests with such a name; may hold *, and be repeated"},
    {"Course", OPTION_GROUP, AT(course), .group = profile_options},
    {"Limits", OPTION_GROUP, AT(limits), .group = limit_options},
    {0},
};

typedef struct {
    const Settings *settings;
    Profile profile;
    StringList scenes; /* from the folder that was given */
    StringList paths;  /* the same, from the root */
    StringList parts;  /* files that a scene opens, as a .ini file opens its JSON scene */
} Finds;

static bool may_be_scene(const char *name)
{
    static const char *const endings[] = {".json", ".test", ".ini", ".scene", ".txt"};
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < COUNT_OF(endings); i++)
        if (strcasecmp(ending, endings[i]) == 0)
            return true;
    return false;
}

static bool read_scene(Finds *finds, const char *path, Error *error)
{
    Buffer opened = {0};
    file_record_paths(&opened);
    Scene *scene = input_read_scene(
        path,
        (SceneOptions){&finds->settings->limits, .is_one_off = true, .set = finds->profile.set},
        error);
    file_record_paths(NULL);
    for (size_t at = 0; scene && at < opened.size; at += strlen((char *)opened.data + at) + 1)
        if (strcmp((char *)opened.data + at, path) != 0)
            strings_adopt(&finds->parts, path_absolute((char *)opened.data + at));
    bool ok = scene && (!(opened.failed || finds->parts.failed) || error_no_memory(error));
    scene_destroy(scene);
    buffer_free(&opened);
    return ok;
}

static bool visit(void *context, TreeEntry *entry, Error *error)
{
    Finds *finds = context;
    const char *name = basename(entry->path);
    entry->skip = name[0] == '.' || archive_is_litter(name);
    if (entry->skip || S_ISDIR(entry->status.st_mode) || !may_be_scene(name))
        return true;
    if (read_scene(finds, entry->path, error))
        return (strings_add(&finds->scenes, entry->relative) &&
                strings_adopt(&finds->paths, path_absolute(entry->path))) ||
               error_no_memory(error);
    if (error_is_ours(error))
        return false;
    report_error(entry->path, error);
    report_warning(entry->path, "it was left out");
    return true;
}

static bool is_taken(const json_t *tests, const char *name)
{
    size_t i;
    json_t *test;
    json_array_foreach(tests, i, test)
        if (strcasecmp(member_text(test, "name"), name) == 0)
            return true;
    return assignment_reserves_name(name);
}

/* The file's name without its ending. If that is taken, its folders go before it; and then a number
 * after it. */
static void name_test(const json_t *tests, const char *scene, char name[LONGEST_TEST_NAME + 1])
{
    enum { ROOM = LONGEST_TEST_NAME - 8 };
    for (int attempt = 0; attempt == 0 || is_taken(tests, name); attempt++) {
        const char *start = attempt == 0 ? basename(scene) : scene;
        int length = (int)(strrchr(start, '.') - start);
        length = snprintf(name, ROOM, "%.*s", length < ROOM ? length : ROOM - 1, start);
        if (attempt > 1)
            snprintf(name + length, LONGEST_TEST_NAME - (size_t)length, "-%d", attempt);
        text_make_printable(name);
        for (char *c = name; (c = strpbrk(c, "/\\\""));)
            *c = '-';
    }
}

static bool is_hidden(const Settings *settings, const char *scene, const char *name, bool *used)
{
    bool hidden = fnmatch("hidden/*", scene, 0) == 0 || fnmatch("*/hidden/*", scene, 0) == 0;
    for (size_t i = 0; i < settings->hidden.count; i++) {
        const char *pattern = settings->hidden.items[i];
        if (fnmatch(pattern, name, 0) == 0 || fnmatch(pattern, scene, 0) == 0)
            hidden = used[i] = true;
    }
    return hidden;
}

/* `home` is the assignment's folder, from the root. */
static bool list_tests(const Finds *finds, const char *home, json_t *tests, Error *error)
{
    const Settings *settings = finds->settings;
    bool used[OPTION_LIST_SIZE] = {0};
    for (size_t i = 0; i < finds->scenes.count; i++) {
        if (strings_have(&finds->parts, finds->paths.items[i]))
            continue;
        char name[LONGEST_TEST_NAME + 1], *way = path_relative(home, finds->paths.items[i]);
        name_test(tests, finds->scenes.items[i], name);
        json_t *test =
            json_pack("{ss ss sf sb}", "name", name, "scene", way, "points", settings->points,
                      "hidden", is_hidden(settings, finds->scenes.items[i], name, used));
        free(way);
        if (json_array_append_new(tests, test) != 0)
            return error_set(error, ERROR_INVALID, "the path of %s is not UTF-8; rename it",
                             finds->scenes.items[i]);
    }
    for (size_t i = 0; i < settings->hidden.count; i++)
        if (!used[i])
            return error_set(error, ERROR_INVALID, "--hidden \"%s\" fits no scene",
                             settings->hidden.items[i]);
    size_t count = json_array_size(tests);
    return (count > 0 && count <= MOST_TESTS) ||
           error_set(error, ERROR_INVALID,
                     "it holds %zu scenes (.json, .test or .ini); an assignment has 1 to %d", count,
                     MOST_TESTS);
}

/* A built-in profile goes by its name, and one from a file is written out. */
static json_t *describe(const Finds *finds, json_t *tests, Error *error)
{
    const Settings *settings = finds->settings;
    json_t *profile = finds->profile.document, *name = json_object_get(profile, "name");
    bool is_built_in =
        json_is_string(name) && !strcmp(json_string_value(name), settings->course.name);
    Profile own = profile_options_load(
        &init_command, &(ProfileOptions){.set = settings->course.set}, &settings->limits);
    json_t *document = json_pack("{ss sO* sO* sO}", "title", settings->title, "profile",
                                 is_built_in ? name : profile, "set", own.set, "tests", tests);
    profile_free(&own);
    if (!document)
        error_set(error, ERROR_INVALID, "--title must be UTF-8 text");
    return document;
}

static int write_assignment(const char *folder, Finds *finds, json_t *tests)
{
    const char *output = finds->settings->output;
    Error error;
    char *beside = path_folder(output), *home = beside ? path_absolute(beside) : NULL;
    json_t *document = NULL;
    if ((home || error_no_memory(&error)) && tree_walk(folder, visit, finds, &error) &&
        list_tests(finds, home, tests, &error))
        document = describe(finds, tests, &error);
    free(beside);
    free(home);
    if (!document)
        return report_error(folder, &error);
    if (!output_write_json(output, document, &error))
        return report_error(output, &error);
    size_t i, hidden = 0, count = json_array_size(tests);
    json_t *test;
    json_array_foreach(tests, i, test)
        hidden += member_flag(test, "hidden");
    if (!path_is_standard(output))
        printf("%s: %zu test%s, %zu hidden\n", output, count, count == 1 ? "" : "s", hidden);
    return STATUS_DONE;
}

static int run(int argc, char **argv)
{
    Settings settings = {.limits = default_limits};
    options_parse(&init_command, argc, argv, &settings);
    if (!path_is_standard(settings.output) && access(settings.output, F_OK) == 0)
        options_fail(&init_command, "%s exists already; remove it, or name another file with -o",
                     settings.output);
    Finds finds = {&settings, .profile = profile_options_load(&init_command, &settings.course,
                                                              &settings.limits)};
    json_t *tests = json_array();
    int status = write_assignment(argv[0], &finds, tests);
    json_decref(tests);
    profile_free(&finds.profile);
    strings_free(&finds.scenes);
    strings_free(&finds.paths);
    strings_free(&finds.parts);
    return status;
}

const Command init_command = {
    .name = "init",
    .summary = "start an assignment from a folder of scenes",
    .operands = "FOLDER",
    .least_operands = 1,
    .most_operands = 1,
    .details =
        "Each scene in FOLDER, or below it, becomes a test with the name of its file. Those\n"
        "in a folder named hidden become hidden tests. Edit the result to set each test's\n"
        "points.",
    .examples = "candela init scenes --title 'Ray tracing 1' --hidden 'mirror*'\n"
                "candela init scenefiles/intersect --profile cs1230-intersect -o intersect.json\n",
    .options = options,
    .run = run,
};

#include "server/autograder/program.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/scene/types.h"
#include "server/autograder/ini_file.h"
#include "server/autograder/tree.h"
#include "server/grading/test_data.h"
#include "server/work/clock.h"

static bool passes(const Program *program, const char *slot)
{
    for (size_t i = 0; i < program->run.count; i++)
        if (strstr(program->run.items[i], slot))
            return true;
    return false;
}

static bool check_paths(const Test *test, bool is_isolated, Error *error)
{
    for (const Source *source = test->data->scene->sources; source; source = source->next) {
        if (source->is_path && source->text[0] != '/' && !test->path)
            return error_set(error, ERROR_INVALID,
                             "--run would get this scene in a temporary folder, away from "
                             "\"%.100s\"; put the scene in a file of its own",
                             source->text);
        if (source->is_path && source->text[0] == '/' && is_isolated)
            return error_set(error, ERROR_INVALID,
                             "the program gets only copies of the scene's files, so it could not "
                             "open \"%.100s\"; write that path from the scene's folder",
                             source->text);
    }
    return true;
}

static bool check_size(const Program *program, const Test *test, const Limits *limits, Error *error)
{
    const char *lacking = test->width && !passes(program, "{width}")     ? "{width}"
                          : test->height && !passes(program, "{height}") ? "{height}"
                                                                         : NULL;
    if (!lacking || passes(program, "{ini}"))
        return true;
    Test plain = *test;
    plain.width = plain.height = 0;
    Scene *own = assignment_read_scene(&plain, limits, error);
    bool same =
        own && scene_width(own) == test->data->width && scene_height(own) == test->data->height;
    scene_destroy(own);
    return same || error_set(error, ERROR_INVALID,
                             "this test changes its scene's size, so --run needs %s", lacking);
}

bool program_check(const Program *program, const Test *test, bool is_isolated, const Limits *limits,
                   Error *error)
{
    if (!passes(program, "{scene}") && !passes(program, "{ini}"))
        return true;
    return ((test->scene ||
             error_set(error, ERROR_INVALID,
                       "--run passes a scene, and this test has only a reference")) &&
            check_paths(test, is_isolated, error) && check_size(program, test, limits, error)) ||
           assignment_fail_in_test(error, test, "");
}

/* One run of the program. The paths are as the program sees them. */
typedef struct {
    const Test *test;
    char *output_name; /* within the turn's folder */
    char *output, *scene, *ini;
    char *written; /* the file that --writes or the scene names, from where it starts; or "" */
} Run;

/* A value goes into its word as it is, whatever it holds. Gives the word, to free, or NULL. */
static char *fill_in(const Run *run, const char *word)
{
    char width[16], height[16];
    snprintf(width, sizeof width, "%d", run->test->data->width);
    snprintf(height, sizeof height, "%d", run->test->data->height);
    const char *const slots[][2] = {{"{output}", run->output}, {"{scene}", run->scene},
                                    {"{ini}", run->ini},       {"{name}", run->test->name},
                                    {"{width}", width},        {"{height}", height}};
    Buffer filled = {0};
    buffer_reserve(&filled, 0);
    while (*word) {
        size_t i = 0;
        while (i < COUNT_OF(slots) &&
               !(slots[i][1] && strncmp(word, slots[i][0], strlen(slots[i][0])) == 0))
            i++;
        if (i < COUNT_OF(slots))
            buffer_printf(&filled, "%s", slots[i][1]);
        else
            buffer_append(&filled, word, 1);
        word += i < COUNT_OF(slots) ? strlen(slots[i][0]) : 1;
    }
    if (filled.failed)
        buffer_free(&filled);
    return (char *)filled.data;
}

static char *name_written(const Program *program, const Test *test)
{
    return program->writes ? fill_in(&(Run){.test = test}, program->writes)
                           : strdup(test_data_output_name(test->data));
}

/* Files that mark the top of a project: a build system's, and those that the commands name. */
static bool list_landmarks(const Program *program, StringList *landmarks)
{
    if (program->build.count > 0)
        strings_add_each(landmarks, "Makefile", "makefile", "GNUmakefile", "CMakeLists.txt",
                         "meson.build", "Cargo.toml", "go.mod", "pom.xml", "build.gradle");
    const StringList *commands[] = {&program->build, &program->run};
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        for (char **word = commands[i]->items; word && *word; word++)
            strings_add(landmarks, *word + (strncmp(*word, "./", 2) == 0 ? 2 : 0));
    return !landmarks->failed;
}

bool program_open_workspace(const Program *program, const Assignment *assignment,
                            const Isolation *isolation, Submission *submission,
                            Workspace *workspace, Error *error)
{
    *workspace = (Workspace){0};
    StringList landmarks = {0}, outputs = {0};
    for (size_t i = 0; program->writes && i < assignment->count; i++)
        strings_adopt(&outputs, name_written(program, &assignment->tests[i]));
    bool ok =
        ((list_landmarks(program, &landmarks) && !outputs.failed) || error_no_memory(error)) &&
        workspace_open(workspace, isolation, submission, &landmarks, &outputs, error);
    strings_free(&landmarks);
    strings_free(&outputs);
    return ok;
}

static Order order_of(const Program *program, const StringList *words, double deadline)
{
    double left = deadline - clock_now();
    return (Order){words, fmin(program->seconds, left), .is_cut_short = left < program->seconds};
}

bool program_build(const Program *program, Workspace *workspace, double deadline, Handin *handin,
                   Error *error)
{
    Order order = order_of(program, &program->build, deadline);
    order.is_build = true;
    Buffer output = {0};
    bool ok = workspace_begin_turn(workspace, error) &&
              workspace_run(workspace, &order, handin, &output, error);
    buffer_free(&output);
    return ok;
}

/* For a scene that is written in the assignment. Gives its name in `folder`, to free, or NULL. */
static char *write_scene(const Test *test, const char *folder, Error *error)
{
    const char *text = json_string_value(test->scene);
    char *name = string_printf("%s.%s", test->name,
                               text && text[strspn(text, " \t\r\n")] != '{' ? "test" : "json");
    char *path = name ? string_printf("%s/%s", folder, name) : NULL;
    Buffer file = {0};
    bool ok = path && (text ? buffer_printf(&file, "%s", text)
                            : json_write(test->scene, JSON_INDENT(2), &file))
                  ? tree_write_file(path, buffer_bytes(&file), 0666, error)
                  : error_no_memory(error);
    buffer_free(&file);
    free(path);
    if (!ok)
        free(name);
    return ok ? name : NULL;
}

static bool write_ini(Run *run, const Workspace *workspace, const StringList *copies, Error *error)
{
    Buffer text = {0};
    char *path = string_printf("%s/settings.ini", workspace->test);
    run->ini = string_printf("%s/settings.ini", workspace->test_as_seen);
    bool ok = ((path && run->ini) || error_no_memory(error)) &&
              ini_file_write(run->test->data, copies, run->output, &text, error) &&
              tree_write_file(path, buffer_bytes(&text), 0666, error);
    buffer_free(&text);
    free(path);
    return ok;
}

/* The program gets copies, so nothing that it does to them reaches the staff's own. */
static bool lay_out_scene(const Program *program, Run *run, const Workspace *workspace,
                          Error *error)
{
    const Test *test = run->test;
    StringList names = {0}, copies = {0};
    char *folder = string_printf("%s/scene", workspace->test);
    bool ok = !folder      ? error_no_memory(error)
              : test->path ? tree_mirror(&test->data->scene_files, folder, &names, error)
                           : strings_adopt(&names, write_scene(test, folder, error));
    for (size_t i = 0; ok && i < names.count; i++)
        strings_printf(&copies, "%s/scene/%s", workspace->test_as_seen, names.items[i]);
    ok = ok &&
         ((!copies.failed && copies.items && (run->scene = strdup(copies.items[0]))) ||
          error_no_memory(error)) &&
         (!passes(program, "{ini}") || write_ini(run, workspace, &copies, error));
    strings_free(&names);
    strings_free(&copies);
    free(folder);
    return ok;
}

/* Changes whenever the file is written or replaced; zero if there is none. */
static struct timespec change_time(const char *folder, const char *relative)
{
    char path[PATH_MAX];
    struct stat status;
    snprintf(path, sizeof path, "%s/%s", folder, relative);
    return lstat(path, &status) == 0 && !S_ISDIR(status.st_mode) ? status.st_ctim
                                                                 : (struct timespec){0};
}

static bool holds_image(const Buffer *output)
{
    Buffer storage = {0};
    Bytes before;
    bool found = image_detect(image_find(buffer_bytes(output), &storage, &before)) != IMAGE_UNKNOWN;
    buffer_free(&storage);
    return found;
}

/* The image is {output}; else the file that --writes or the scene names, if this run wrote it; else
 * whatever came on standard output. */
static bool run_and_collect(const Program *program, Workspace *workspace, const Run *run,
                            Order order, const Place *written, Handin *handin, Error *error)
{
    struct timespec before = change_time(written->folder, written->relative);
    Buffer printed = {0};
    bool ok = workspace_run(workspace, &order, handin, &printed, error);
    struct timespec after = change_time(written->folder, written->relative);
    if (!ok || handin->code) {
    } else if (change_time(workspace->test, run->output_name).tv_sec != 0) {
        ok = handin_take_file(handin, workspace->test, run->output_name, run->output_name,
                              order.most_output, error);
    } else if (after.tv_sec != before.tv_sec || after.tv_nsec != before.tv_nsec) {
        ok = handin_take_file(handin, written->folder, written->relative, run->written,
                              order.most_output, error);
    } else if (holds_image(&printed)) {
        handin->image = printed;
        return true;
    } else {
        handin_give_up(handin, "missing_image", "Your program wrote no image to %.300s.",
                       program->writes               ? run->written
                       : passes(program, "{output}") ? "the output path that it was given"
                       : run->ini                    ? "the output path in its .ini file"
                       : run->written[0]             ? run->written
                                                     : "standard output");
    }
    buffer_free(&printed);
    return ok;
}

static bool name_outputs(const Program *program, const Workspace *workspace, Run *run)
{
    return (run->output_name = string_printf("%s.%s", run->test->name, program->extension)) &&
           (run->output = string_printf("%s/%s", workspace->test_as_seen, run->output_name)) &&
           (run->written = name_written(program, run->test));
}

bool program_run(const Program *program, Workspace *workspace, const Test *test,
                 const Limits *limits, double deadline, Handin *handin, Error *error)
{
    Run run = {.test = test};
    StringList words = {0};
    Place written = {0};
    bool needs_scene = passes(program, "{scene}") || passes(program, "{ini}");
    bool ok = workspace_begin_turn(workspace, error) &&
              ((name_outputs(program, workspace, &run) &&
                workspace_locate(workspace, run.written, &written)) ||
               error_no_memory(error)) &&
              (!needs_scene || lay_out_scene(program, &run, workspace, error));
    for (size_t i = 0; ok && i < program->run.count; i++)
        ok = strings_adopt(&words, fill_in(&run, program->run.items[i])) || error_no_memory(error);
    Order order = order_of(program, &words, deadline);
    order.most_output = limits->asset_bytes;
    ok = ok && run_and_collect(program, workspace, &run, order, &written, handin, error);
    place_free(&written);
    strings_free(&words);
    char *owned[] = {run.output_name, run.output, run.scene, run.ini, run.written};
    for (size_t i = 0; i < COUNT_OF(owned); i++)
        free(owned[i]);
    return ok;
}

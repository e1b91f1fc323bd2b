#include "server/autograder/package.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/json.h"
#include "server/autograder/bundle.h"
#include "server/autograder/command_line.h"
#include "server/autograder/tree.h"
#include "server/grading/test_data.h"

/* A render loads the libraries that its scene needs, such as libjpeg, so the bundle gets them. */
static bool render_references(const Assignment *assignment, Grader *grader, Error *error)
{
    for (const Test *test = assignment->tests; test < assignment->tests + assignment->count;
         test++) {
        Pixels pixels = {0};
        bool ok =
            !test->data->scene ||
            reference_pixels(grader, &(Reference){.scene = test->data->scene}, &pixels, error);
        pixels_free(&pixels);
        if (!ok)
            return assignment_fail_in_scene(error, test);
    }
    return true;
}

static bool check_within(const StringList *paths, const char *folder, Error *error)
{
    for (size_t i = 0; i < paths->count; i++) {
        char *path = path_absolute(paths->items[i]);
        bool ok =
            path ? path_is_within(path, folder) ||
                       error_set(error, ERROR_INVALID,
                                 "the platform will have no %.300s; name it by a relative path",
                                 paths->items[i])
                 : error_no_memory(error);
        free(path);
        if (!ok)
            return false;
    }
    return true;
}

static bool check_same(const Test *original, const TestData *copy, const char *folder, Error *error)
{
    return (check_within(&copy->scene_files, folder, error) &&
            check_within(&copy->image_files, folder, error) &&
            (!copy->scene ||
             strcmp(scene_digest(copy->scene).hex, scene_digest(original->data->scene).hex) == 0 ||
             error_set(error, ERROR_INVALID,
                       "a copy of this scene finds other files than the original; is a link on "
                       "the way to them?"))) ||
           assignment_fail_in_test(error, original, "");
}

static bool check_copy(const Assignment *original, Grader *grader, const char *folder,
                       const char *path, Error *error)
{
    Assignment copy = {0};
    char *home = path_folder(path);
    json_t *document = home ? json_deep_copy(original->document) : NULL;
    bool ok = document ? assignment_from_json(document, home, grader->limits, &copy, error)
                       : error_no_memory(error);
    for (size_t i = 0; ok && i < copy.count; i++) {
        TestData *data = test_data_read(grader, &copy.tests[i], error);
        ok = data && check_same(&original->tests[i], data, folder, error);
        test_data_destroy(data);
    }
    assignment_free(&copy);
    free(home);
    return ok;
}

/* The assignment is written anew, since its document now holds the profiles that were files. Gives
 * its path, to free, or NULL. */
static char *copy_assignment(const Package *package, Grader *grader, const char *folder,
                             Error *error)
{
    StringList paths = {0}, names = {0};
    Buffer text = {0};
    char *top = string_printf("%s/assignment", folder), *path = NULL;
    bool ok = ((top && strings_add(&paths, package->path) &&
                assignment_list_files(package->assignment, &paths)) ||
               error_no_memory(error)) &&
              tree_mirror(&paths, top, &names, error) &&
              (((path = string_printf("%s/%s", top, names.items[0])) &&
                json_write(package->assignment->document, JSON_INDENT(2), &text)) ||
               error_no_memory(error)) &&
              tree_write_file(path, buffer_bytes(&text), 0666, error) &&
              check_copy(package->assignment, grader, top, path, error);
    if (!ok)
        free(path);
    free(top);
    buffer_free(&text);
    strings_free(&paths);
    strings_free(&names);
    return ok ? path : NULL;
}

static bool write_script(const Package *package, const char *folder, const char *assignment,
                         Error *error)
{
    Buffer text = {0};
    buffer_printf(&text,
                  "#!/bin/sh\n"
                  "# Grades one student: sh grade.sh SUBMISSION RESULTS\n"
                  "set -eu\n"
                  "here=$(dirname \"$0\")\n"
                  "%s\n"
                  "# Status 1 only says that a test failed.\n"
                  "sh \"$here/candela/" BUNDLE_SCRIPT "\" grade \"$here\"/",
                  package->runs_programs
                      ? "\n# The student's program runs as nobody, who must not get in here.\n"
                        "chmod go-rwx \"$here\"\n"
                      : "");
    command_line_quote(&text, assignment);
    buffer_printf(&text, " \"$1\" -o \"$2\" \\\n    --format %s%s",
                  report_format_names[package->format],
                  package->runs_programs ? " --user 65534" : "");
    for (size_t i = 0; i < package->options.count; i++) {
        buffer_printf(&text, i % 2 ? " " : " \\\n    ");
        command_line_quote(&text, package->options.items[i]);
    }
    buffer_printf(&text, " || [ $? = 1 ]\n");
    return tree_write_text(folder, "grade.sh", &text, error);
}

bool package_write(const Package *package, Grader *grader, const char *folder, Error *error)
{
    char *bundle = string_printf("%s/candela", folder), *assignment = NULL;
    bool ok = (bundle || error_no_memory(error)) &&
              (assignment = copy_assignment(package, grader, folder, error)) &&
              render_references(package->assignment, grader, error) &&
              bundle_write(bundle, error) &&
              write_script(package, folder, assignment + strlen(folder) + 1, error);
    free(bundle);
    free(assignment);
    return ok;
}

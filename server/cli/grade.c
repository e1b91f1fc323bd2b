/* candela grade */
#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "server/cli/commands.h"
#include "server/cli/grader.h"
#include "server/cli/input.h"
#include "server/cli/output.h"
#include "server/cli/report.h"
#include "server/cli/student.h"
#include "server/grading/grade.h"
#include "server/grading/reports.h"

typedef struct {
    const char *assignment, *folder, *command, *build, *output, *page;
    ReportFormat format;
    StudentProgram program;
    bool visible_only;
    size_t threads;
    Limits limits;
} Settings;

#define AT(field) offsetof(Settings, field)

static const Option options[] = {
    {"run", OPTION_TEXT, AT(command), "COMMAND", .help = "make each image with this program"},
    {"build", OPTION_TEXT, AT(build), "COMMAND",
     .help = "run this once first; if it fails, so does every test"},
    {"timeout", OPTION_SECONDS, AT(program.seconds), "TIME", "for the build, and for each run",
     .fallback = "60s", .least = 0.001},
    {"extension", OPTION_TEXT, AT(program.extension), "EXT", "what {output} ends in",
     .fallback = "png"},
    {"format", OPTION_CHOICE, AT(format), "F", "of the results", .choices = report_format_names},
    {"output", OPTION_TEXT, AT(output), "FILE", "the results; - is standard output", .letter = 'o',
     .fallback = "-"},
    {"report", OPTION_TEXT, AT(page), "FILE", .help = "also write one HTML page with the pictures"},
    {"visible-only", OPTION_FLAG, AT(visible_only), .help = "leave the hidden tests out"},
    OPTION_THREADS(AT(threads)),
    {"Limits", OPTION_GROUP, AT(limits), .group = limit_options},
    {0},
};

static bool grade_test(const Settings *settings, const StudentFolder *folder, Grader *grader,
                       const Test *test, json_t *grade, Error *error)
{
    Handin handin = {0};
    bool with_picture = settings->page || settings->format == REPORT_HTML;
    bool ok = settings->command
                  ? student_run_program(&settings->program, test, grader->limits, &handin, error)
                  : student_find_image(folder, test, grader->limits, &handin, error);
    if (ok && handin.code)
        ok = grade_add_failure(grade, test, handin.code, handin.outcome.failure,
                               (const char *)handin.outcome.log.data, error);
    else if (ok)
        ok = grade_add_image(grader, grade, test, buffer_bytes(&handin.image), with_picture, error);
    handin_free(&handin);
    return ok;
}

static bool build(const Settings *settings, Outcome *outcome, Error *error)
{
    Buffer words = {0};
    bool ok = (process_split(settings->build, &words, error) ||
               error_set(error, error->kind, "--build: %s", error->detail)) &&
              process_run(buffer_bytes(&words), "The build", settings->program.seconds, 0, outcome,
                          error);
    buffer_free(&words);
    return ok;
}

static bool is_graded(const Settings *settings, const Test *test)
{
    return !test->hidden || !settings->visible_only;
}

static bool check_program(const Settings *settings, const Assignment *assignment, Error *error)
{
    for (const Test *test = assignment->tests; test < assignment->tests + assignment->count; test++)
        if (is_graded(settings, test) &&
            !student_check_program(&settings->program, test, &settings->limits, error))
            return false;
    return true;
}

static bool grade_tests(const Settings *settings, Grader *grader, const Assignment *assignment,
                        json_t *grade, Error *error)
{
    Outcome built = {0};
    StudentFolder folder = {0};
    bool ok = (settings->command ? check_program(settings, assignment, error)
                                 : student_folder_open(&folder, settings->folder, assignment,
                                                       grader->limits, error)) &&
              (!settings->build || build(settings, &built, error));
    for (size_t i = 0; ok && i < assignment->count; i++) {
        const Test *test = &assignment->tests[i];
        if (!is_graded(settings, test))
            continue;
        ok = built.failure[0] ? grade_add_failure(grade, test, "build_failed", built.failure,
                                                  (const char *)built.log.data, error)
                              : grade_test(settings, &folder, grader, test, grade, error);
    }
    student_folder_close(&folder);
    outcome_free(&built);
    return ok;
}

static bool load_assignment(const char *path, Grader *grader, Assignment *assignment, Error *error)
{
    Buffer file = {0};
    char *folder = path_folder(path);
    bool ok = (folder || error_no_memory(error)) &&
              input_read(path, grader->limits->scene_bytes, &file, error) &&
              assignment_read(buffer_bytes(&file), folder, grader->limits, grader->runner,
                              assignment, error) &&
              assignment_check(grader, assignment, error);
    free(folder);
    buffer_free(&file);
    return ok;
}

static bool save(const char *path, ReportFormat format, const json_t *grade)
{
    Buffer file = {0};
    Error error;
    bool ok = report_write(format, grade, &file, &error) &&
              output_write(path, buffer_bytes(&file), &error);
    if (!ok)
        report_error(path, &error);
    buffer_free(&file);
    return ok;
}

static int grade_all(void *argument, Grader *grader)
{
    const Settings *settings = argument;
    Assignment assignment = {0};
    json_t *grade = NULL;
    Error error;
    bool ok = load_assignment(settings->assignment, grader, &assignment, &error) &&
              ((grade = grade_create(&assignment)) || error_no_memory(&error)) &&
              grade_tests(settings, grader, &assignment, grade, &error);
    if (!ok)
        report_error(settings->assignment, &error);
    ok = ok && save(settings->output, settings->format, grade) &&
         (!settings->page || save(settings->page, REPORT_HTML, grade));
    int status = !ok                         ? STATUS_BAD_INPUT
                 : grade_count_failed(grade) ? STATUS_FAILED_COMPARISON
                                             : STATUS_DONE;
    json_decref(grade);
    assignment_free(&assignment);
    return status;
}

static bool check_folder(const char *path, Error *error)
{
    DIR *folder = opendir(path);
    if (!folder)
        return error_set(error, ERROR_SYSTEM, "%s", strerror(errno));
    closedir(folder);
    return true;
}

static int run(int argc, char **argv)
{
    Settings settings = {.limits = default_limits};
    size_t operands = options_parse(&grade_command, argc, argv, &settings);
    if ((operands == 2) == (settings.command != NULL))
        options_fail(&grade_command, "give either a FOLDER of images or --run");
    settings.assignment = argv[0];
    settings.folder = operands == 2 ? argv[1] : NULL;
    settings.program.extension += settings.program.extension[0] == '.';
    Error error;
    if (settings.folder && !settings.build && !check_folder(settings.folder, &error))
        return report_error(settings.folder, &error);
    if (!output_check(settings.output, &error))
        return report_error(settings.output, &error);
    if (settings.page && !output_check(settings.page, &error))
        return report_error(settings.page, &error);
    int status =
        settings.command && !process_split(settings.command, &settings.program.words, &error)
            ? report_error("--run", &error)
            : command_run_grader(settings.threads, &settings.limits, grade_all, &settings);
    buffer_free(&settings.program.words);
    return status;
}

const Command grade_command = {
    .name = "grade",
    .summary = "grade a student's images, or program, against an assignment",
    .operands = "ASSIGNMENT.json (FOLDER | --run 'PROGRAM {scene} {output}')",
    .least_operands = 1,
    .most_operands = 2,
    .details = "In FOLDER, each image is named as its test. In --run, {scene}, {output}, {name},\n"
               "{width} and {height} are filled in for each test; no shell is used, and the\n"
               "program is NOT sandboxed. The exit status is 0 if every test passed, else 1.",
    .examples =
        "candela grade assignment.json images/\n"
        "candela grade assignment.json --run './raytracer {scene} {output}' --report report.html\n"
        "candela grade assignment.json images/ --format gradescope -o results.json\n",
    .options = options,
    .run = run,
};

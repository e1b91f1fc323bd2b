/* candela grade: its options, and what one student and a class have in common. */
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "server/autograder/tree.h"
#include "server/cli/assignment_file.h"
#include "server/cli/commands.h"
#include "server/cli/grade_settings.h"
#include "server/cli/grader.h"
#include "server/cli/interrupt.h"
#include "server/cli/output.h"
#include "server/cli/report.h"
#include "server/grading/class_report.h"
#include "server/grading/test_data.h"

#define AT(field) offsetof(GradeSettings, field)

static const Option class_options[] = {
    {"class", OPTION_TEXT, AT(class_path), "FOLDER",
     .help = "grade each folder or zip in it as one student; may be a zip"},
    {"feedback", OPTION_TEXT, AT(feedback), "FOLDER",
     .help = "write a page for each student, without the hidden tests"},
    {"restart", OPTION_FLAG, AT(restart), .help = "forget the grades of an interrupted run"},
    {"quiet", OPTION_FLAG, AT(quiet), .help = "no progress bar", .letter = 'q'},
    {"zip-encoding", OPTION_TEXT, AT(intake.encoding), "NAME",
     "of names that are not UTF-8, such as CP932 or GBK", .fallback = "CP437"},
    {"max-submission-bytes", OPTION_BYTES, AT(intake.most.bytes), "SIZE",
     "one student's files, unpacked", .fallback = "512M", .least = 1},
    {"max-submission-files", OPTION_COUNT, AT(intake.most.files), "N", "one student's files",
     .fallback = "20000", .least = 1},
    {0},
};

static const Option isolation_options[] = {
    {"sandbox", OPTION_FLAG, AT(sandbox),
     .help = "run programs with bubblewrap; the default with --class"},
    {"no-sandbox", OPTION_FLAG, AT(no_sandbox), .help = "run a class's programs with your rights"},
    {"user", OPTION_TEXT, AT(user), "NAME",
     .help = "run programs as this user, where there can be no sandbox"},
    {"expose", OPTION_LIST, AT(exposed), "FOLDER",
     .help = "let the sandbox read this too; may be repeated"},
    {0},
};

static const Option options[] = {
    {"format", OPTION_CHOICE, AT(format), "F", "of the results", .choices = report_format_names},
    {"output", OPTION_TEXT, AT(output), "FILE", "the results; - is standard output", .letter = 'o',
     .fallback = "-"},
    {"report", OPTION_TEXT, AT(page), "FILE", .help = "also write one HTML page with the pictures"},
    {"visible-only", OPTION_FLAG, AT(visible_only), .help = "leave the hidden tests out"},
    OPTION_THREADS(AT(threads)),
    {"Programs", OPTION_GROUP, AT(programs), .group = program_options},
    {"Isolation", OPTION_GROUP, 0, .group = isolation_options},
    {"A class", OPTION_GROUP, 0, .group = class_options},
    {"Limits", OPTION_GROUP, AT(limits), .group = limit_options},
    {0},
};

static bool describe_isolation(const GradeSettings *settings, const Assignment *assignment,
                               Isolation *isolation)
{
    option_list_copy(&settings->exposed, &isolation->exposed);
    option_list_copy(&settings->programs.variables, &isolation->variables);
    if (!path_is_standard(settings->assignment))
        strings_add(&isolation->secrets, settings->assignment);
    if (settings->class_path)
        strings_add(&isolation->secrets, settings->class_path);
    const char *results[] = {settings->output, settings->page, settings->feedback};
    for (size_t i = 0; i < COUNT_OF(results); i++)
        if (results[i] && !path_is_standard(results[i]))
            strings_add(&isolation->results, results[i]);
    return assignment_list_files(assignment, &isolation->secrets) && !isolation->exposed.failed &&
           !isolation->variables.failed && !isolation->results.failed;
}

/* Else every student would get 0 for the staff's mistake. */
static bool check_command(const Isolation *isolation, const StringList *words, Error *error)
{
    const char *name = words->count > 0 ? words->items[0] : "./";
    bool is_students = (strchr(name, '/') && name[0] != '/') || strchr(name, '{');
    return is_students || isolation_finds_command(isolation, name) ||
           error_set(error, ERROR_INVALID,
                     "students' programs could not start \"%.200s\"; install it, or write ./ "
                     "before a file of the submission%s",
                     name,
                     isolation->is_sandbox ? ", or add the command's folder with --expose" : "");
}

static bool open_isolation(const GradeSettings *settings, const Scheme *scheme,
                           Isolation *isolation, Error *error)
{
    if (!describe_isolation(settings, scheme->assignment, isolation))
        return error_no_memory(error);
    if (!isolation_open(isolation, error))
        return false;
    for (size_t i = 0; i < isolation->warnings.count; i++)
        report_warning("candela grade", isolation->warnings.items[i]);
    return !(isolation_is_on(isolation) || settings->class_path) ||
           (check_command(isolation, &scheme->program->build, error) &&
            check_command(isolation, &scheme->program->run, error));
}

static Scheme scheme_of(const GradeSettings *settings, const Assignment *assignment,
                        const Isolation *isolation)
{
    const ProgramOptions *programs = &settings->programs;
    bool has_copy =
        isolation_is_on(isolation) || settings->class_path || (settings->folder && programs->run);
    return (Scheme){.assignment = assignment,
                    .program = &programs->program,
                    .isolation = isolation,
                    .in_place = has_copy           ? NULL
                                : settings->folder ? settings->folder
                                                   : ".",
                    .visible_only = settings->visible_only,
                    .seconds = programs->total_seconds > 0       ? programs->total_seconds
                               : grade_is_for_platform(settings) ? (double)PLATFORM_SECONDS
                                                                 : INFINITY};
}

static int grade(void *argument, Grader *given)
{
    const GradeSettings *settings = argument;
    Runner runner = interrupt_catch(given->runner);
    Grader grader = *given;
    grader.runner = &runner;
    Assignment assignment;
    Isolation isolation = {settings->sandbox, settings->user, .most = settings->programs.most};
    Scheme scheme = scheme_of(settings, &assignment, &isolation);
    Error error;
    int status;
    if (!assignment_file_load(settings->assignment, &grader, &assignment, &error) ||
        !scheme_check(&scheme, grader.limits, &error))
        status = report_error(settings->assignment, &error);
    else if (scheme_has_commands(&scheme) && !open_isolation(settings, &scheme, &isolation, &error))
        status = report_error("candela grade", &error);
    else
        status = (settings->class_path ? grade_class : grade_one)(settings, &scheme, &grader);
    isolation_close(&isolation);
    assignment_free(&assignment);
    return status;
}

static bool knows_encoding(const char *name)
{
    iconv_t converter = iconv_open("UTF-8", name);
    return (intptr_t)converter != -1 && iconv_close(converter) == 0;
}

static void protect_input(const GradeSettings *s, const char *input)
{
    if (output_would_replace(s->output, input) || output_would_replace(s->page, input))
        options_fail(&grade_command, "the results would replace %s; name another file", input);
}

/* Exits unless the options fit together. */
static void settle(GradeSettings *s)
{
    const Command *command = &grade_command;
    if (s->class_path && s->folder)
        options_fail(command, "give either one student's FOLDER or --class");
    if (!s->class_path && !s->folder && !s->programs.run)
        options_fail(command, "give a FOLDER of images, --run or --class");
    if (s->class_path && !class_report_has_format(s->format))
        options_fail(command, "--format %s holds one student; for a class, use csv or json",
                     report_format_names[s->format]);
    if (s->feedback && !s->class_path)
        options_fail(command, "--feedback is for --class; use --report with --visible-only");
    if (s->sandbox && s->no_sandbox)
        options_fail(command, "give either --sandbox or --no-sandbox");
    s->sandbox |= s->class_path && !s->no_sandbox && !s->user;
    if (s->exposed.count > 0 && !s->sandbox)
        options_fail(command, "--expose is for --sandbox");
    if (s->class_path && !knows_encoding(s->intake.encoding))
        options_fail(command, "--zip-encoding: 'iconv -l' does not list \"%s\"",
                     s->intake.encoding);
    protect_input(s, s->assignment);
    protect_input(s, s->class_path ? s->class_path : s->folder);
    s->intake.opens_inner_archives = s->class_path != NULL;
}

static bool check_input(const char *path, Error *error)
{
    return access(path, R_OK) == 0 || error_set(error, ERROR_SYSTEM, "%s", strerror(errno));
}

static bool prepare_output(const char *path, Error *error)
{
    return (path_is_standard(path) || tree_make_parents(path, error)) && output_check(path, error);
}

static bool prepare_folder(const char *path, Error *error)
{
    char *inside = string_printf("%s/any", path);
    bool ok = inside ? prepare_output(inside, error) : error_no_memory(error);
    free(inside);
    return ok;
}

static int check_paths_and_grade(GradeSettings *s)
{
    Error error;
    const char *input = s->class_path ? s->class_path : s->folder;
    bool is_made_by_build =
        s->programs.build && !s->programs.run && !s->sandbox && !s->user && !s->class_path;
    if (input && !is_made_by_build && !check_input(input, &error))
        return report_error(input, &error);
    if (!prepare_output(s->output, &error))
        return report_error(s->output, &error);
    if (s->page && !prepare_output(s->page, &error))
        return report_error(s->page, &error);
    if (s->feedback && !prepare_folder(s->feedback, &error))
        return report_error(s->feedback, &error);
    return command_run_grader(s->threads, &s->limits, grade, s);
}

static int run(int argc, char **argv)
{
    GradeSettings settings = {.limits = default_limits};
    size_t operands = options_parse(&grade_command, argc, argv, &settings);
    settings.assignment = argv[0];
    settings.folder = operands == 2 ? argv[1] : NULL;
    settle(&settings);
    program_options_read(&grade_command, &settings.programs);
    int status = check_paths_and_grade(&settings);
    program_options_free(&settings.programs);
    interrupt_finish();
    return status;
}

const Command grade_command = {
    .name = "grade",
    .summary = "grade one student, or a class, against an assignment",
    .operands = "ASSIGNMENT.json [FOLDER | --class FOLDER]",
    .least_operands = 1,
    .most_operands = 2,
    .details = "A student hands in images that are named as their tests, or a program for --run.\n"
               "There, {scene}, {ini}, {output}, {name}, {width} and {height} are filled in for\n"
               "each test, and no shell is used. One student's program has all your rights unless\n"
               "you give --sandbox or --user. The exit status is 0 if every test passed, else 1.",
    .examples = "candela grade assignment.json images/\n"
                "candela grade assignment.json ada.zip --sandbox --build make --run './rt {scene} "
                "{output}'\n"
                "candela grade assignment.json --class export.zip --format csv -o hw1.csv --report "
                "hw1.html\n",
    .options = options,
    .run = run,
};

/* candela pack */
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

#include "renderer/base/file.h"
#include "server/autograder/package.h"
#include "server/autograder/tree.h"
#include "server/cli/assignment_file.h"
#include "server/cli/commands.h"
#include "server/cli/grader.h"
#include "server/cli/interrupt.h"
#include "server/cli/option_value.h"
#include "server/cli/output.h"
#include "server/cli/program_options.h"
#include "server/cli/report.h"

typedef enum { FOR_GRADESCOPE, FOR_PRAIRIELEARN } Target;

static const char *const target_names[] = {"gradescope", "prairielearn", NULL};

typedef struct {
    const char *assignment, *output, *image;
    Target target;
    OptionList installs, uploads;
    ProgramOptions programs;
    Limits limits;
} Settings;

#define AT(field) offsetof(Settings, field)

static const Option options[] = {
    {"format", OPTION_CHOICE, AT(target), "F", "the platform", .choices = target_names},
    {"output", OPTION_TEXT, AT(output), "PATH",
     "the zip (default: autograder.zip), or the question's folder", .letter = 'o'},
    {"install", OPTION_LIST, AT(installs), "PACKAGE",
     .help = "Gradescope: what students' programs need; may be repeated"},
    {"file", OPTION_LIST, AT(uploads), "NAME",
     .help = "PrairieLearn: a file that students hand in; may be repeated"},
    {"image", OPTION_TEXT, AT(image), "NAME",
     .help = "PrairieLearn: the container (default: " PRAIRIELEARN_IMAGE ")"},
    {"Programs", OPTION_GROUP, AT(programs), .group = program_options},
    {"Limits", OPTION_GROUP, AT(limits), .group = limit_options},
    {0},
};

enum { VALUE_SIZE = 64 };

/* Gives "" for a number that is 0, and for a text that is not set. */
static const char *value_of(const Option *option, const void *place, char text[VALUE_SIZE])
{
    if (option->kind == OPTION_TEXT)
        return *(const char *const *)place ? *(const char *const *)place : "";
    Option bare = *option;
    bare.fallback = NULL;
    option_value_default(&bare, place, text, VALUE_SIZE);
    return text;
}

static void add_option(StringList *words, const Option *option, const char *value)
{
    strings_printf(words, "--%s", option->name);
    strings_add(words, value);
}

/* Adds each option whose value is not its default. `plain` has the values before any was read. */
static void pass_on(const Option *table, const void *given, void *plain, StringList *words)
{
    for (const Option *option = table; option->name; option++) {
        const void *place = (const char *)given + option->offset;
        void *usual = (char *)plain + option->offset;
        char text[VALUE_SIZE], usual_text[VALUE_SIZE];
        Error impossible;
        if (option->fallback)
            option_value_read(option, option->fallback, usual, &impossible);
        const OptionList *list = option->kind == OPTION_LIST ? place : NULL;
        for (size_t i = 0; list && i < list->count; i++)
            add_option(words, option, list->items[i]);
        const char *value = list ? NULL : value_of(option, place, text);
        if (value && strcmp(value, value_of(option, usual, usual_text)) != 0)
            add_option(words, option, value);
    }
}

static bool describe(const Settings *s, Package *package, Error *error)
{
    Limits limits = default_limits;
    pass_on(program_options, &s->programs, &(ProgramOptions){0}, &package->options);
    pass_on(limit_options, &s->limits, &limits, &package->options);
    option_list_copy(&s->installs, &package->installs);
    option_list_copy(&s->uploads, &package->uploads);
    bool takes_images = !package->runs_programs && s->uploads.count == 0;
    for (size_t i = 0; takes_images && i < package->assignment->count; i++)
        strings_printf(&package->uploads, "%s.%s", package->assignment->tests[i].name,
                       s->programs.program.extension);
    return !(package->options.failed || package->installs.failed || package->uploads.failed) ||
           error_no_memory(error);
}

static bool deliver(const Package *package, const char *folder, const char *path, Error *error)
{
    if (package->format == REPORT_PRAIRIELEARN)
        return package_for_prairielearn(package, folder, path, error);
    Output output = output_of(path);
    bool ok = package_for_gradescope(package, folder, (Sink){output_append, &output}, error) &&
              output_finish(&output, error);
    output_free(&output);
    return ok;
}

static void say_what_is_next(const Settings *s, const Assignment *assignment)
{
    struct utsname system;
    if (uname(&system) == 0 && strcmp(system.machine, "x86_64") != 0)
        report_warning(s->output, "the Candela inside is for this machine's processor, and the "
                                  "platforms use x86-64; pack on such a machine");
    if (s->target == FOR_GRADESCOPE && s->programs.build && s->installs.count == 0)
        report_warning(s->output, "Gradescope's image may have no compiler; see --install");
    if (!path_is_standard(s->output))
        printf("%s: %zu test%s. %s\n", s->output, assignment->count,
               assignment->count == 1 ? "" : "s",
               s->target == FOR_GRADESCOPE ? "Upload it under Configure Autograder."
                                           : "Keep this folder in your course's questions/.");
}

static int pack(void *argument, Grader *given)
{
    const Settings *s = argument;
    Runner runner = interrupt_catch(given->runner);
    Grader grader = *given;
    grader.runner = &runner;
    Assignment assignment;
    Scheme scheme = {&assignment, &s->programs.program,
                     .isolation = &(Isolation){.user = "nobody"}};
    Package package = {&assignment,
                       s->assignment,
                       s->target == FOR_GRADESCOPE ? REPORT_GRADESCOPE : REPORT_PRAIRIELEARN,
                       .runs_programs = scheme_has_commands(&scheme),
                       .seconds = s->programs.total_seconds,
                       .image = s->image};
    char *folder = NULL;
    Error error;
    int status = STATUS_DONE;
    if (!assignment_file_load(s->assignment, &grader, &assignment, &error) ||
        !scheme_check(&scheme, grader.limits, &error) || !describe(s, &package, &error) ||
        !(folder = tree_create_scratch(&error)) ||
        !package_write(&package, &grader, folder, &error))
        status = report_error(s->assignment, &error);
    else if (!deliver(&package, folder, s->output, &error))
        status = report_error(s->output, &error);
    else
        say_what_is_next(s, &assignment);
    tree_remove(folder);
    free(folder);
    strings_free(&package.options);
    strings_free(&package.installs);
    strings_free(&package.uploads);
    assignment_free(&assignment);
    return status;
}

/* Exits unless the options fit together. */
static void settle(Settings *s)
{
    const Command *command = &pack_command;
    if (path_is_standard(s->assignment))
        options_fail(command, "the assignment must be a file");
    if (s->target == FOR_GRADESCOPE && (s->image || s->uploads.count > 0))
        options_fail(command, "--image and --file are for --format prairielearn");
    if (s->target == FOR_PRAIRIELEARN && s->installs.count > 0)
        options_fail(command, "PrairieLearn installs nothing; name an --image that has it all");
    if (s->target == FOR_PRAIRIELEARN && (!s->output || path_is_standard(s->output)))
        options_fail(command, "name the question's folder with -o");
    s->output = s->output ? s->output : "autograder.zip";
    if (s->programs.total_seconds == 0)
        s->programs.total_seconds = PLATFORM_SECONDS;
}

static int run(int argc, char **argv)
{
    Settings settings = {.limits = default_limits};
    options_parse(&pack_command, argc, argv, &settings);
    settings.assignment = argv[0];
    settle(&settings);
    if (output_would_replace(settings.output, settings.assignment))
        options_fail(&pack_command, "the zip would replace %s; name another file", argv[0]);
    program_options_read(&pack_command, &settings.programs);
    Error error;
    int status = settings.target == FOR_PRAIRIELEARN || output_check(settings.output, &error)
                     ? command_run_grader(0, &settings.limits, pack, &settings)
                     : report_error(settings.output, &error);
    program_options_free(&settings.programs);
    interrupt_finish();
    return status;
}

const Command pack_command = {
    .name = "pack",
    .summary = "make an autograder for Gradescope or PrairieLearn",
    .operands = "ASSIGNMENT.json",
    .least_operands = 1,
    .most_operands = 1,
    .details =
        "It holds the assignment, its files, and a copy of Candela that needs no library of\n"
        "the platform's. Give --build and --run as for grade; students' programs then run\n"
        "as another user. Without them, students hand in images.",
    .examples = "candela pack assignment.json --install build-essential --build make --run './rt "
                "{scene} {output}'\n"
                "candela pack assignment.json --format prairielearn -o questions/hw1\n",
    .options = options,
    .run = run,
};

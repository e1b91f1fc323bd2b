#include "server/cli/program_options.h"

#include <string.h>

#include "server/autograder/command_line.h"

#define AT(field) offsetof(ProgramOptions, field)

const Option program_options[] = {
    {"run", OPTION_TEXT, AT(run), "COMMAND", .help = "make each image with this program"},
    {"build", OPTION_TEXT, AT(build), "COMMAND",
     .help = "run this once first; if it fails, so does every test"},
    {"extension", OPTION_TEXT, AT(program.extension), "EXT", "what {output} ends in",
     .fallback = "png"},
    {"writes", OPTION_TEXT, AT(program.writes), "FILE",
     .help = "the image, if the program names it itself; may hold {name}"},
    {"timeout", OPTION_SECONDS, AT(program.seconds), "TIME", "for the build, and for each run",
     .fallback = "60s", .least = 0.001},
    {"total-timeout", OPTION_SECONDS, AT(total_seconds), "TIME",
     "for all of one student's tests (default: 9m on a platform)", .least = 0.001},
    {"max-memory", OPTION_BYTES, AT(most.memory), "SIZE", "for a program and its children",
     .fallback = "2G", .least = 1},
    {"max-disk", OPTION_BYTES, AT(most.disk), "SIZE", "for the submission and all that it writes",
     .fallback = "1G", .least = 1},
    {"max-processes", OPTION_COUNT, AT(most.threads), "N", "processes and threads at once",
     .fallback = "512", .least = 4, .most = 1 << 20},
    {"env", OPTION_LIST, AT(variables), "NAME",
     .help = "a variable that an isolated program gets too; may be repeated"},
    {0},
};

static void split(const Command *command, const char *option, const char *line, StringList *words)
{
    Error error;
    if (line && !command_line_split(line, words, &error))
        options_fail(command, "%s: %s", option, error.detail);
}

static bool leaves_folder(const char *path)
{
    size_t length = strlen(path);
    return path[0] == '/' || strncmp(path, "../", 3) == 0 || strstr(path, "/../") ||
           strcmp(path, "..") == 0 || (length > 2 && strcmp(path + length - 3, "/..") == 0);
}

void program_options_read(const Command *command, ProgramOptions *options)
{
    Program *program = &options->program;
    program->extension += program->extension[0] == '.';
    if (strchr(program->extension, '/'))
        options_fail(command, "--extension: expected an ending such as ppm");
    if (program->writes && !options->run)
        options_fail(command, "--writes names the image of --run, and there is no --run");
    if (program->writes && leaves_folder(program->writes))
        options_fail(command, "--writes: expected a path within the program's folder");
    for (size_t i = 0; i < options->variables.count; i++)
        if (strchr(options->variables.items[i], '='))
            options_fail(command, "--env takes only a name; set the variable before the command");
    split(command, "--build", options->build, &program->build);
    split(command, "--run", options->run, &program->run);
}

void program_options_free(ProgramOptions *options)
{
    strings_free(&options->program.build);
    strings_free(&options->program.run);
}

void option_list_copy(const OptionList *given, StringList *list)
{
    for (size_t i = 0; i < given->count; i++)
        strings_add(list, given->items[i]);
}

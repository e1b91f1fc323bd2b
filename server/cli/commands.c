#include "server/cli/commands.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/text.h"
#include "renderer/render.h"
#include "server/cli/backup.h"
#include "server/cli/report.h"
#include "server/version.h"

static const Command *const commands[] = {
    &serve_command,   &render_command, &validate_command, &explain_command, &convert_command,
    &compare_command, &init_command,   &grade_command,    &pack_command,    &publish_command,
    &copy_command,    &backup_command, &restore_command,
};

enum { COMMAND_COUNT = sizeof commands / sizeof(const Command *) };

static void print_usage(FILE *stream)
{
    fputs("Usage: candela COMMAND [OPTIONS]\n\n"
          "Candela ray traces JSON scenes, from the command line or over HTTP.\n\nCommands:\n",
          stream);
    for (size_t i = 0; i < COMMAND_COUNT; i++)
        fprintf(stream, "  %-11s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\n'candela COMMAND --help' shows a command's options and examples.\n"
          "'candela --version' shows the release and the instruction set in use.\n",
          stream);
}

static int print_version(void)
{
    Error error;
    const char *isa = render_isa(&error);
    if (!isa)
        return report_error("candela", &error);
    printf("candela %s (renderer %d, %s)\n", CANDELA_VERSION, RENDERER_VERSION, isa);
    return STATUS_DONE;
}

static int run_named(const char *name, int argc, char **argv)
{
    const char *names[COMMAND_COUNT];
    for (size_t i = 0; i < COMMAND_COUNT; i++) {
        names[i] = commands[i]->name;
        if (strcmp(name, names[i]) == 0)
            return commands[i]->run(argc, argv);
    }
    Error error;
    const char *nearest = text_nearest(name, names, COUNT_OF(names));
    if (nearest)
        error_set(&error, ERROR_INVALID, "unknown command \"%s\"; did you mean \"%s\"?", name,
                  nearest);
    else
        error_set(&error, ERROR_INVALID, "unknown command \"%s\"; try 'candela --help'", name);
    return report_error("candela", &error);
}

static int dispatch(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return STATUS_BAD_INPUT;
    }
    const char *name = argv[1];
    if (strcmp(name, "--version") == 0)
        return print_version();
    if (strcmp(name, "help") != 0 && strcmp(name, "--help") != 0 && strcmp(name, "-h") != 0)
        return run_named(name, argc - 2, argv + 2);
    if (argc > 2)
        return run_named(argv[2], 1, (char *[]){"--help"});
    print_usage(stdout);
    return STATUS_DONE;
}

int commands_run(int argc, char **argv)
{
    int status = dispatch(argc, argv);
    if (fflush(stdout) == 0 && !ferror(stdout))
        return status;
    Error error;
    error_set(&error, ERROR_SYSTEM, "cannot write: %s", strerror(errno));
    return report_error("<stdout>", &error);
}

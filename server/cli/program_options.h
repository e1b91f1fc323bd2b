/* The options that say how a student's program is built and run, for `grade` and `pack`. */
#pragma once

#include "server/autograder/marking.h"
#include "server/cli/options.h"

typedef struct {
    const char *build, *run;
    Program program;
    double total_seconds; /* 0 unless it is given */
    Usage most;
    OptionList variables;
} ProgramOptions;

/* Gradescope stops a grader after ten minutes, and its student then has no results. */
enum { PLATFORM_SECONDS = 9 * 60 };

/* For an OPTION_GROUP over a ProgramOptions. */
extern const Option program_options[];

/* Fills in the program's words. Exits after a mistake. */
void program_options_read(const Command *command, ProgramOptions *options);
void program_options_free(ProgramOptions *options);

/* Adds each value of a repeated option. */
void option_list_copy(const OptionList *given, StringList *list);

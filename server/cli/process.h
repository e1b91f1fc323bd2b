/* Running another program, without a shell and with a time limit. This is no sandbox. */
#pragma once

#include "renderer/base/bytes.h"

/* Splits a command line at blanks, honouring quotes and backslashes as a shell would, and appends
 * each word with its NUL. Nothing is expanded, and a shell's operators are refused. */
bool process_split(const char *line, Buffer *words, Error *error);

typedef struct {
    char failure[ERROR_DETAIL_SIZE]; /* empty if it exited with 0 */
    bool timed_out;
    Buffer output; /* standard output, up to the bound given */
    Buffer log;    /* the end of standard error, as printable lines */
} Outcome;

/* Runs the words, and ends whatever is left of the program's process group afterwards. The program
 * gets no input and none of Candela's variables. False only if the failure is not the program's.
 * `subject` begins the sentence about a failure. The outcome starts as {0}, and needs freeing
 * either way. */
bool process_run(Bytes words, const char *subject, double seconds, size_t most_output,
                 Outcome *outcome, Error *error);
void outcome_free(Outcome *outcome);

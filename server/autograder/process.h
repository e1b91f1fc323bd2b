/* Running another program within limits, and leaving nothing of it behind. What it can see and
 * touch is isolation.h's concern. Any thread may call this. */
#pragma once

#include "renderer/base/bytes.h"
#include "renderer/base/runner.h"
#include "server/autograder/usage.h"

/* Those below it are replaced before `enter` runs. */
enum { LAUNCH_FIRST_DESCRIPTOR = 4 };

typedef struct {
    char *const *arguments, *const *environment;
    const char *folder; /* where it starts; NULL for here */
    double seconds;
    /* It is stopped once it is seen to pass any of these. NULL for no such limits. */
    const Usage *most;
    size_t most_output; /* more of standard output is thrown away */
    bool is_build;      /* both streams go to the log, which keeps the first error */
    const Runner *runner;

    /* Either may be NULL. `enter` runs in the child just before exec, so it may take no lock; it
     * sets errno if it fails. `disk_used` gives the bytes in the files that the program made. */
    bool (*enter)(const void *context);
    size_t (*disk_used)(const void *context);
    const void *context;
} Launch;

typedef enum {
    ENDING_EXITED,      /* `value` is its status */
    ENDING_SIGNALLED,   /* `value` is the signal */
    ENDING_NOT_STARTED, /* `value` is errno */
    ENDING_TIME,
    ENDING_MEMORY,
    ENDING_DISK,
    ENDING_THREADS,
} Ending;

typedef struct {
    Ending ending;
    int value;
    Buffer output;
    Buffer log; /* the end of standard error, as printable lines */
} Outcome;

static inline bool outcome_is_success(const Outcome *outcome)
{
    return outcome->ending == ENDING_EXITED && outcome->value == 0;
}

/* The program gets no input. False only if the failure is not the program's. The outcome starts as
 * {0}, and needs freeing either way. */
bool process_run(const Launch *launch, Outcome *outcome, Error *error);
void outcome_free(Outcome *outcome);

/* The process that stands between Candela and a student's program.
 *
 * It starts the program, and adopts every descendant whose parent ends, so that none can slip away
 * by forking twice or starting a session. When the program ends, when it is sent SIGTERM, or when
 * Candela dies, it kills them all. Only then does it report and exit. */
#pragma once

#include <sys/types.h>

#include "server/autograder/process.h"

/* What comes down the report pipe: perhaps one of the first two, and then KEEPER_ENDED. */
typedef struct {
    enum { KEEPER_NOT_ENTERED, KEEPER_NOT_STARTED, KEEPER_ENDED } kind;
    int value; /* errno, or a status from waitpid */
} KeeperReport;

/* The descriptors are the ends to write to. Returns the keeper's id, or -1. The calling thread
 * must outlive the keeper, and reap it. */
pid_t keeper_start(const Launch *launch, int output, int log, int report);

/* One request or job, as the pool and the budgets know it. */
#pragma once

#include <stdatomic.h>

#include "server/store/client.h"

typedef struct {
    Client client;
    atomic_bool stop;
    /* Set, and `stop` with it, when a budget wants back what this holds, for another client. It is
     * that budget's name. */
    const char *_Atomic ousted;
} Owner;

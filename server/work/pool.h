/* The worker pool: shares a fixed number of processors fairly between clients, and each client's
 * part between its tasks. Any thread may call these. */
#pragma once

#include "renderer/base/runner.h"
#include "server/work/owner.h"

typedef struct Pool Pool;

/* Earlier ones go first, but each kind that waits gets about an eighth of the time or more. */
typedef enum {
    PRIORITY_BRIEF,   /* a look-up in the store */
    PRIORITY_REQUEST, /* work that someone is waiting for */
    PRIORITY_JOB,
    PRIORITY_COUNT,
} Priority;

/* `threads` may be 0, for one per processor. Threads start when first needed. NULL if memory runs
 * out. */
Pool *pool_create(size_t threads);
/* Waits for the submitted tasks. */
void pool_destroy(Pool *pool);
size_t pool_threads(const Pool *pool);

typedef void PoolFunction(void *argument, const Runner *runner);

/* Runs the function on a thread of the pool. Its Runner says to stop once `owner->stop` is set.
 * `owner` may be NULL, and is not read after the function returns. False if memory runs out. */
bool pool_submit(Pool *pool, Priority priority, Owner *owner, PoolFunction *function,
                 void *argument);
/* The same on the calling thread, which must not be in a task already. */
void pool_run(Pool *pool, Priority priority, Owner *owner, PoolFunction *function, void *argument);
/* Of the task that the calling thread works on; NULL if it has none, or outside a task. */
Owner *pool_owner(void);

/* From inside a task, gives another to a thread that is idle now. False if there is none. */
bool pool_delegate(PoolFunction *function, void *argument);

/* Around a wait inside a task, these let others have the processor meanwhile. In between,
 * runner_keep_going never blocks. Outside a task they do nothing. */
void pool_step_aside(void);
void pool_step_back(void);

/* How often such a wait should ask its Runner whether to stop. */
#define POOL_STOP_CHECK_SECONDS 0.02

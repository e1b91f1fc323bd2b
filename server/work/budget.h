/* A bound on something that requests and jobs hold for a time, such as memory or places in the
 * queue, shared fairly between clients. Any thread may call these.
 *
 * While there is room, anyone may take it, so a client that is alone can have all. When there is
 * none, a claim goes on in one of two ways:
 *
 *   1. A small one uses the margin, a sixteenth on top of the bound.
 *   2. One that keeps its client within an equal share ousts work of the client that holds most.
 *      Staff may do that for up to half of the bound, and are never ousted.
 *
 * Any other claim waits, or is refused. Ousted work is told to stop through its Owner. */
#pragma once

#include <pthread.h>
#include <sys/queue.h>

#include "renderer/base/error.h"
#include "renderer/base/runner.h"
#include "server/work/owner.h"

enum { BUDGET_PER_MARGIN = 16 };

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t returned;
    const char *name; /* for messages */
    size_t most, taken;
    size_t leaving; /* of `taken`, by work that has been ousted */
    size_t peak;    /* since freed memory last went back to the system */
    size_t account_count;
    LIST_HEAD(, Account) accounts; /* of the clients that hold or wait */
    LIST_HEAD(, Bid) waiters;
} Budget;

/* `name` must outlive it. */
void budget_init(Budget *budget, size_t most, const char *name);

/* These are for work on the pool, and count against pool_owner(). */

/* Fails as budget_take would for a size that can never fit. */
bool budget_allows(const Budget *budget, size_t bytes, Error *error);
/* For an estimate that may be too high: work that seems larger than the budget has it alone. */
size_t budget_clamp(const Budget *budget, size_t bytes);
/* Waits until `bytes` are free; more than the whole budget is ERROR_LIMIT. A holder must never
 * wait for more, nor for anyone who might. It ousts others only after waiting a second. */
bool budget_take(Budget *budget, size_t bytes, const Runner *runner, Error *error);
/* Takes them only if they are free now. */
bool budget_try(Budget *budget, size_t bytes);
void budget_return(Budget *budget, size_t bytes);

/* These never wait. The owner must give back all that it holds before it ends. */

/* What ousted work still holds counts as free. An owner that is alone is never refused. */
bool budget_seize(Budget *budget, Owner *owner, size_t amount);
/* For what is held already, and can only be counted. */
void budget_impose(Budget *budget, Owner *owner, size_t amount);
/* Gives back all but `kept` of what the owner holds. */
void budget_release(Budget *budget, Owner *owner, size_t kept);

size_t budget_taken(Budget *budget);

#include "server/work/budget.h"

#include <malloc.h>

#include "server/work/clock.h"
#include "server/work/pool.h"

enum { WORTH_TRIMMING = 256 << 20 };

void budget_init(Budget *budget, size_t most)
{
    *budget = (Budget){.lock = PTHREAD_MUTEX_INITIALIZER, .most = most};
    clock_condition_init(&budget->returned);
}

static bool try_take(Budget *budget, size_t bytes, bool wait)
{
    pthread_mutex_lock(&budget->lock);
    if (wait && bytes > budget->most - budget->taken)
        clock_wait(&budget->returned, &budget->lock, POOL_STOP_CHECK_SECONDS);
    bool fits = bytes <= budget->most - budget->taken;
    budget->taken += fits ? bytes : 0;
    pthread_mutex_unlock(&budget->lock);
    return fits;
}

bool budget_allows(const Budget *budget, size_t bytes, Error *error)
{
    return bytes <= budget->most ||
           error_set(error, ERROR_LIMIT,
                     "this needs %zu bytes of memory, more than the limit of %zu for renders "
                     "in flight (--max-render-memory)",
                     bytes, budget->most);
}

bool budget_take(Budget *budget, size_t bytes, const Runner *runner, Error *error)
{
    if (!budget_allows(budget, bytes, error))
        return false;
    if (try_take(budget, bytes, false))
        return true;
    bool taken = false;
    pool_step_aside();
    while (!taken && runner_keep_going(runner))
        taken = try_take(budget, bytes, true);
    pool_step_back();
    return taken || error_stopped(error);
}

void budget_return(Budget *budget, size_t bytes)
{
    pthread_mutex_lock(&budget->lock);
    size_t peak = budget->taken > budget->peak ? budget->taken : budget->peak;
    budget->taken -= bytes;
    bool burst_is_over = peak - budget->taken >= WORTH_TRIMMING;
    budget->peak = burst_is_over ? 0 : peak;
    pthread_cond_broadcast(&budget->returned);
    pthread_mutex_unlock(&budget->lock);
    if (burst_is_over)
        malloc_trim(0); /* else malloc keeps the most that was ever in use */
}

size_t budget_taken(Budget *budget)
{
    pthread_mutex_lock(&budget->lock);
    size_t taken = budget->taken;
    pthread_mutex_unlock(&budget->lock);
    return taken;
}

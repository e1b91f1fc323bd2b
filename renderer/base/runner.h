/* How long work in the renderer meets whoever schedules it. A NULL Runner means: on the calling
 * thread, to the end. Both callbacks may be called from any thread that is doing the work. */
#pragma once

#include <stddef.h>

#include "renderer/base/error.h"

typedef void RunnerTask(void *argument, size_t index);

typedef struct {
    /* Asked many times a millisecond, so it must be cheap; false abandons the work. It may block,
     * to let other work have the processor. */
    bool (*keep_going)(void *context);
    /* Runs task(argument, i) for every i below count, on the caller and on any idle workers, and
     * returns when all are done. May be NULL. */
    void (*spread)(void *context, size_t count, RunnerTask *task, void *argument);
    size_t threads; /* how many tasks can run at once, at most */
    void *context;
} Runner;

static inline bool runner_keep_going(const Runner *runner)
{
    return !runner || !runner->keep_going || runner->keep_going(runner->context);
}

/* For a loop whose steps are short: asks at every 1,024th. */
static inline bool runner_keep_going_at(const Runner *runner, size_t step)
{
    return step % 1024 != 1023 || runner_keep_going(runner);
}

/* For work that can fail only by being stopped or by running out of memory. Gives false. */
static inline bool error_of_work(Error *error, const Runner *runner)
{
    return runner_keep_going(runner) ? error_no_memory(error) : error_stopped(error);
}

static inline size_t runner_threads(const Runner *runner)
{
    return runner && runner->spread && runner->threads ? runner->threads : 1;
}

static inline void runner_spread(const Runner *runner, size_t count, RunnerTask *task,
                                 void *argument)
{
    if (runner && runner->spread) {
        runner->spread(runner->context, count, task, argument);
        return;
    }
    for (size_t i = 0; i < count; i++)
        task(argument, i);
}

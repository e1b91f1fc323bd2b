/* How long work in the renderer meets whoever schedules it. A NULL Runner means: on the calling
 * thread, to the end. Both callbacks may be called from any thread that is doing the work. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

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

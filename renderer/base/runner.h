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

typedef void RangeTask(void *argument, size_t first, size_t end);

/* For many small steps: runs the task on ranges of `length` that together cover 0 to `count`. */
void runner_spread_ranges(const Runner *runner, size_t count, size_t length, RangeTask *task,
                          void *argument);

/* Work in two stages. `make` runs for each index on any thread. `take` follows it, in order and
 * one at a time, on whichever thread finds it due; so none waits, and little is left for the end.
 */
typedef struct {
    bool (*make)(void *argument, size_t index);
    bool (*take)(void *argument, size_t index);
    void *argument;
} Pipeline;

/* A stage that gives false ends the work, and sets `error` itself. */
bool runner_spread_pipeline(const Runner *runner, size_t count, Pipeline pipeline, Error *error);

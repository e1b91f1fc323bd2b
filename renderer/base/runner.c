#include "renderer/base/runner.h"

#include <stdatomic.h>
#include <stdlib.h>

typedef struct {
    size_t count, length;
    RangeTask *task;
    void *argument;
} Ranges;

static void run_range(void *argument, size_t index)
{
    const Ranges *r = argument;
    size_t first = index * r->length;
    r->task(r->argument, first, r->count - first < r->length ? r->count : first + r->length);
}

void runner_spread_ranges(const Runner *runner, size_t count, size_t length, RangeTask *task,
                          void *argument)
{
    runner_spread(runner, (count + length - 1) / length, run_range,
                  &(Ranges){count, length, task, argument});
}

/* An index is due once it is made and the one before it is taken. The thread that sees to the first
 * of those two sets its flag, and the thread that sees to the second takes it. */
typedef struct {
    Pipeline stages;
    size_t count;
    atomic_bool *is_half_due;
    atomic_bool failed;
} Flow;

static void flow_through(void *argument, size_t index)
{
    Flow *f = argument;
    bool ok = !f->failed && f->stages.make(f->stages.argument, index);
    for (; ok && index < f->count && atomic_exchange(&f->is_half_due[index], true); index++)
        ok = f->stages.take(f->stages.argument, index);
    if (!ok)
        f->failed = true;
}

bool runner_spread_pipeline(const Runner *runner, size_t count, Pipeline pipeline, Error *error)
{
    Flow flow = {pipeline, count, .is_half_due = calloc(count + 1, sizeof(atomic_bool))};
    if (!flow.is_half_due)
        return error_no_memory(error);
    flow.is_half_due[0] = true;
    runner_spread(runner, count, flow_through, &flow);
    free(flow.is_half_due);
    return !flow.failed;
}

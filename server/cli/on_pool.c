/* Gives a command the same pool that the server uses. */
#include "renderer/render.h"
#include "server/cli/commands.h"
#include "server/cli/report.h"
#include "server/work/heap.h"

typedef struct {
    int (*work)(void *argument, const Runner *runner);
    void *argument;
    int status;
} Call;

static void make_call(void *argument, const Runner *runner)
{
    Call *call = argument;
    call->status = call->work(call->argument, runner);
}

int command_run_on_pool(size_t threads, int (*work)(void *argument, const Runner *runner),
                        void *argument)
{
    Error error;
    if (!render_isa(&error))
        return report_error("candela", &error);
    heap_tune_for_command();
    Pool *pool = pool_create(threads);
    if (!pool) {
        error_no_memory(&error);
        return report_error("candela", &error);
    }
    Call call = {.work = work, .argument = argument};
    pool_run(pool, PRIORITY_REQUEST, NULL, make_call, &call);
    pool_destroy(pool);
    return call.status;
}

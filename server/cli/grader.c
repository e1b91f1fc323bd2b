#include "server/cli/grader.h"

#include <math.h>

#include "server/cli/commands.h"
#include "server/cli/report.h"
#include "server/work/renders.h"

/* Autograders allow about ten minutes, most of which belongs to the student's program. */
enum { DIAGNOSIS_SECONDS = 60 };

typedef struct {
    Grader grader;
    int (*work)(void *argument, Grader *grader);
    void *argument;
} Call;

static int call_with_runner(void *argument, const Runner *runner)
{
    Call *call = argument;
    call->grader.runner = runner;
    return call->work(call->argument, &call->grader);
}

int command_run_grader(size_t threads, const Limits *limits,
                       int (*work)(void *argument, Grader *grader), void *argument)
{
    Renders *renders = renders_create(&default_renders_settings, NULL);
    if (!renders) {
        Error error;
        error_no_memory(&error);
        return report_error("candela", &error);
    }
    Call call = {{.renders = renders,
                  .limits = limits,
                  .spare_seconds = DIAGNOSIS_SECONDS,
                  .cutoff = INFINITY},
                 work,
                 argument};
    int status = command_run_on_pool(threads, call_with_runner, &call);
    renders_destroy(renders);
    return status;
}

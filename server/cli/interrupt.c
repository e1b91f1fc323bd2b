#include "server/cli/interrupt.h"

#include <signal.h>
#include <stdatomic.h>

#include "renderer/base/bytes.h"

static atomic_int caught;

static void note_signal(int number)
{
    caught = number;
}

static bool keep_going(void *inner)
{
    return !caught && runner_keep_going(inner);
}

static void spread(void *inner, size_t count, RunnerTask *task, void *argument)
{
    runner_spread(inner, count, task, argument);
}

/* A signal that is ignored, as under nohup, stays so. */
Runner interrupt_catch(const Runner *inner)
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    struct sigaction action = {.sa_handler = note_signal, .sa_flags = SA_RESTART | SA_RESETHAND};
    struct sigaction before;
    for (size_t i = 0; i < COUNT_OF(numbers); i++)
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &action, NULL);
    return (Runner){keep_going, spread, runner_threads(inner), (void *)inner};
}

bool interrupt_has_come(void)
{
    return caught != 0;
}

void interrupt_finish(void)
{
    if (caught)
        raise(caught);
}

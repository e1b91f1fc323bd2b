#include "server/cli/progress.h"

#include <stdio.h>
#include <unistd.h>

#include "server/work/clock.h"

static const double FIRST_DELAY = 0.3, REDRAW_DELAY = 0.1; /* seconds */
enum { BAR_WIDTH = 30 };

/* Stands between the renderer and the real Runner, and counts the bands that pass. */
typedef struct {
    const Runner *runner;
    RunnerTask *trace_band;
    void *argument;
    pthread_mutex_t lock;
    size_t done, bands;
    double start, next_draw;
    bool drawn;
} Progress;

static void draw(const Progress *progress, double now)
{
    char bar[BAR_WIDTH + 1] = "";
    double share = (double)progress->done / (double)progress->bands;
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < share * BAR_WIDTH ? '#' : '.';
    long left = (long)((now - progress->start) * (1 - share) / share + 0.5);
    fprintf(stderr, "\r[%s] %3d%%  %ld:%02ld left\033[K", bar, (int)(100 * share), left / 60,
            left % 60);
}

static void count_band(void *argument, size_t index)
{
    Progress *progress = argument;
    progress->trace_band(progress->argument, index);
    pthread_mutex_lock(&progress->lock);
    progress->done++;
    double now = clock_now();
    if (now >= progress->next_draw) {
        draw(progress, now);
        progress->next_draw = now + REDRAW_DELAY;
        progress->drawn = true;
    }
    pthread_mutex_unlock(&progress->lock);
}

static void spread(void *context, size_t count, RunnerTask *task, void *argument)
{
    Progress *progress = context;
    if (count != progress->bands || progress->trace_band) {
        runner_spread(progress->runner, count, task, argument);
        return;
    }
    progress->trace_band = task;
    progress->argument = argument;
    runner_spread(progress->runner, count, count_band, progress);
}

static bool keep_going(void *context)
{
    return runner_keep_going(((Progress *)context)->runner);
}

bool progress_render(const Scene *scene, Render *render, const Runner *runner, Sink sink,
                     Error *error)
{
    if (!isatty(STDERR_FILENO))
        return render_stream(render, runner, sink, error);
    Progress progress = {.runner = runner,
                         .lock = PTHREAD_MUTEX_INITIALIZER,
                         .bands = render_band_count(scene),
                         .start = clock_now()};
    progress.next_draw = progress.start + FIRST_DELAY;
    Runner counting = {keep_going, spread, runner_threads(runner), &progress};
    bool ok = render_stream(render, &counting, sink, error);
    if (progress.drawn)
        fputs("\r\033[K", stderr);
    return ok;
}

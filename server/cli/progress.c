#include "server/cli/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "server/work/clock.h"

static const double FIRST_DELAY = 0.3, REDRAW_DELAY = 0.1; /* seconds */
enum { BAR_WIDTH = 30 };

ProgressBar progress_bar_begin(void)
{
    double now = clock_now();
    return (ProgressBar){now, .next_draw = isatty(STDERR_FILENO) ? now + FIRST_DELAY : INFINITY};
}

void progress_bar_show(ProgressBar *bar, size_t done, size_t skipped, size_t total,
                       const char *label)
{
    double now = clock_now(), share = (double)done / (double)total;
    if (now < bar->next_draw || done == skipped)
        return;
    char cells[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        cells[i] = i < share * BAR_WIDTH ? '#' : '.';
    long left = lround((now - bar->start) * (double)(total - done) / (double)(done - skipped));
    fprintf(stderr, "\r[%s] %3d%%  %s%ld:%02ld left\033[K", cells, (int)(100 * share), label,
            left / 60, left % 60);
    bar->next_draw = now + REDRAW_DELAY;
    bar->is_drawn = true;
}

void progress_bar_end(const ProgressBar *bar)
{
    if (bar->is_drawn)
        fputs("\r\033[K", stderr);
}

/* Stands between the renderer and the real Runner, and counts the bands that pass. */
typedef struct {
    const Runner *runner;
    RunnerTask *trace_band;
    void *argument;
    pthread_mutex_t lock;
    size_t done, bands;
    ProgressBar bar;
} Progress;

static void count_band(void *argument, size_t index)
{
    Progress *progress = argument;
    progress->trace_band(progress->argument, index);
    pthread_mutex_lock(&progress->lock);
    progress_bar_show(&progress->bar, ++progress->done, 0, progress->bands, "");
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
                         .bar = progress_bar_begin()};
    Runner counting = {keep_going, spread, runner_threads(runner), &progress};
    bool ok = render_stream(render, &counting, sink, error);
    progress_bar_end(&progress.bar);
    return ok;
}

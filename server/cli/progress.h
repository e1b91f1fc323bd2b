/* A progress bar with the time left, on a terminal's standard error and never in a pipe. */
#pragma once

#include "renderer/render.h"

/* One thread at a time may use it. */
typedef struct {
    double start, next_draw;
    bool is_drawn;
} ProgressBar;

ProgressBar progress_bar_begin(void);
/* Draws it, if it is time to. `skipped` of the steps that are done took no time. */
void progress_bar_show(ProgressBar *bar, size_t done, size_t skipped, size_t total,
                       const char *label);
void progress_bar_end(const ProgressBar *bar);

/* render_stream, with a bar if it takes long. */
bool progress_render(const Scene *scene, Render *render, const Runner *runner, Sink sink,
                     Error *error);

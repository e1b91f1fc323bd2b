/* A progress bar with the time left, on a terminal's standard error and never in a pipe. */
#pragma once

#include "renderer/render.h"

/* render_stream, with a bar if it takes long. */
bool progress_render(const Scene *scene, Render *render, const Runner *runner, Sink sink,
                     Error *error);

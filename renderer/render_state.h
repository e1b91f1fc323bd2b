/* What a Render is, for the files that answer questions about one. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "renderer/compile.h"
#include "renderer/image/bands.h"
#include "renderer/integrators/kernel.h"
#include "renderer/render.h"

typedef struct Desk Desk;

struct Render {
    Compiled compiled;
    const Kernel *kernel;
    RenderOptions options;
    AssetCache *own_cache; /* if the caller gave none */
    _Atomic uint64_t rays;
    pthread_mutex_t lock; /* for the list below */
    Desk *idle_desks;
};

const BandFormat *render_band_format(OutputFormat format);
Picture render_picture(const Scene *scene, OutputFormat format);
/* The rows of the image that a band covers, without memory. */
Region render_band_region(const Scene *scene, size_t index);

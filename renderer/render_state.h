/* What a Render is, for the files that answer questions about one. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "renderer/compile.h"
#include "renderer/image/bands.h"
#include "renderer/kernel/kernel.h"
#include "renderer/render.h"

typedef struct Workspace Workspace;

/* The scene compiled again, with its objects where a mistake puts them. */
typedef struct Misplaced {
    struct Misplaced *next;
    Placing *place;
    bool is_usable;
    Compiled compiled;
} Misplaced;

struct Render {
    Compiled compiled;
    const Kernel *kernel;
    RenderOptions options;
    AssetCache *own_cache; /* if the caller gave none */
    _Atomic uint64_t rays;
    Render *base;         /* for a variant, whose geometry and workspaces are that one's */
    pthread_mutex_t lock; /* for the lists below */
    Workspace *idle_workspaces;
    Misplaced *misplaced;
};

/* mistakes/variant.c */
bool render_make_faults(Render *render, unsigned faults, Error *error);
void misplaced_free(Render *render);

const BandFormat *render_band_format(OutputFormat format);
Picture render_picture(const Scene *scene, OutputFormat format);
/* The rows of the image that a band covers, without memory. */
Region render_band_region(const Scene *scene, size_t index);

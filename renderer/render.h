/* From a scene to an image file: compile once, trace the bands in any order on any threads or
 * machines, then join them. The bytes never depend on how the work was divided. */
#pragma once

#include "renderer/assets.h"
#include "renderer/scene/scene.h"

/* Part of every cache key: raise it whenever any pixel changes. */
#define RENDERER_VERSION 2

typedef enum {
    OUTPUT_PNG,
    OUTPUT_PFM,    /* linear floats, after exposure and before the tone map */
    OUTPUT_PIXELS, /* no header, only what Image.pixels holds */
} OutputFormat;

/* Mistakes that the renderer can make on purpose, so that a grader can recognise them. */
typedef enum {
    FAULT_NO_SHADOW_OFFSET = 1, /* shadow rays start on the surface and can hit it: acne */
    FAULT_NAIVE_NORMALS = 2,    /* normals are transformed like directions */
    FAULT_WRAP_OVERFLOW = 4,    /* values above 255 wrap around */
} Fault;

typedef struct {
    OutputFormat format;
    unsigned faults;
} RenderOptions;

/* These need no compiled scene. */
Digest render_key(const Scene *scene, RenderOptions options);
size_t render_band_count(const Scene *scene);
/* An upper estimate of the bytes that compiling, tracing and joining take, cached assets aside. */
size_t render_memory(const Scene *scene, RenderOptions options);
/* Appends the file made of all render_band_count() bands. */
bool render_join(const Scene *scene, OutputFormat format, const Buffer *bands, Buffer *file,
                 Error *error);

typedef struct Render Render;

/* Loads assets and builds the hierarchy. The scene must outlive the render. `assets` may be NULL,
 * for no cache and no "asset:" sources. */
Render *render_create(const Scene *scene, RenderOptions options, AssetCache *assets,
                      const Runner *runner, Error *error);
void render_destroy(Render *render);

/* Traces and encodes one band into the empty buffer `band`, whose bytes mean something only to
 * render_join. Any number of threads may call this, and all that follow, at once. */
bool render_band(Render *render, size_t index, const Runner *runner, Buffer *band, Error *error);
/* The bands from `first` into bands[0] and on, spread over the runner. */
bool render_bands(Render *render, size_t first, size_t count, const Runner *runner, Buffer *bands,
                  Error *error);
/* Every band, joined. */
bool render_whole(Render *render, const Runner *runner, Buffer *file, Error *error);

/* Takes the next bytes of a file. Any thread of the runner may call it, but only one at a time. */
typedef struct {
    bool (*write)(void *context, Bytes bytes, Error *error);
    void *context;
} Sink;

/* The same file, handed over as it is made: a band is held only until those before it are done. */
bool render_stream(Render *render, const Runner *runner, Sink sink, Error *error);

/* Rays of every kind in the bands finished so far. */
uint64_t render_ray_count(const Render *render);

/* What will surprise the scene's author, as a new list of {"pointer", "message"}, or NULL. */
json_t *render_warnings(const Render *render, const Runner *runner);

/* Answers an explain request; its "scene" key is allowed and not read. Returns NULL on failure. */
json_t *render_explain(const Render *render, json_t *request, const Runner *runner, Error *error);

/* The object that the ray through a pixel's centre hits first: {"object": pointer, "name"},
 * or JSON null. NULL if memory runs out. */
json_t *render_object_at(const Render *render, int x, int y);

/* "baseline", "avx2" or "avx512": the widest that the processor has, or what CANDELA_ISA forces.
 * NULL if that is unknown or the processor lacks it. */
const char *render_isa(Error *error);

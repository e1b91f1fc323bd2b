/* Images by scene: from the memory cache, the store's cache, a render already in flight, or a new
 * one. Any thread may call these; those that take a Runner block, and may be called from inside
 * any task or spread without risk of deadlock. */
#pragma once

#include "renderer/render.h"
#include "server/store/store.h"
#include "server/work/budget.h"
#include "server/work/cache.h"

typedef struct Renders Renders;

typedef struct {
    size_t cache_bytes;  /* finished images */
    size_t asset_bytes;  /* compiled meshes and decoded textures */
    size_t flight_bytes; /* parsing and rendering in progress */
} RendersSettings;

extern const RendersSettings default_renders_settings;

/* By OutputFormat, for those that are files; ends with NULL. Stored jobs hold these names. */
extern const char *const output_format_names[];

/* `store` may be NULL, for no second cache and no "asset:" sources. NULL if memory runs out. */
Renders *renders_create(const RendersSettings *settings, Store *store);
void renders_destroy(Renders *renders);

Store *renders_store(Renders *renders); /* may be NULL */
Cache *renders_cache(Renders *renders);
AssetCache *renders_assets(Renders *renders);
Budget *renders_budget(Renders *renders);

typedef enum { SOURCE_MISS, SOURCE_HIT, SOURCE_SHARED, SOURCE_COUNT } DeliverySource;

extern const char *const source_names[SOURCE_COUNT];

/* How an image was come by. Times are in seconds. */
typedef struct {
    bool fresh; /* set by the caller: render again even if it is cached */
    DeliverySource source;
    double render, encode;
} Delivery;

/* Returns a reference to release, or NULL. `delivery` may be NULL. A render goes on for as long as
 * the Runner of anyone who shares it says so. */
Result *renders_get(Renders *renders, const Scene *scene, RenderOptions options,
                    const Runner *runner, Delivery *delivery, Error *error);
/* From either cache; else NULL, with ERROR_NOT_FOUND unless the store failed. */
Result *renders_find(Renders *renders, const Digest *key, const Runner *runner, Error *error);
/* Makes the result the last to leave the store's cache, if it is worth a place there at all. */
void renders_keep(Renders *renders, const Result *result, const Runner *runner);

/* What to take from the budget while a value of this size moves to or from the store. */
size_t renders_transit_cost(Renders *renders, size_t size);

/* The part of render_memory that is needed only to hold and join the whole image. */
size_t renders_frame_memory(const Scene *scene, RenderOptions options);

typedef bool RenderUser(Render *render, void *context, const Runner *runner, Error *error);

/* Compiles the scene within the memory budget, lends it to `use`, and destroys it. `use` must not
 * hold the whole image, nor wait for another render. `renders` may be NULL, for no budget and no
 * asset cache. */
bool renders_compile(Renders *renders, const Scene *scene, RenderOptions options, RenderUser *use,
                     void *context, const Runner *runner, Error *error);
/* Loads the scene's assets and returns its warnings as a new list, or NULL. `renders` as above. */
json_t *renders_check(Renders *renders, const Scene *scene, const Runner *runner, Error *error);

/* Totals since the start. */
typedef struct {
    atomic_uint_fast64_t started, stopped, rays;
    atomic_size_t running;
} RenderCounters;

RenderCounters *renders_counters(Renders *renders);
/* How many are waiting for a render that someone else started. */
size_t renders_followers(Renders *renders);

#include "server/work/renders.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/scene/types.h"
#include "server/work/bands.h"
#include "server/work/clock.h"
#include "server/work/flights.h"

enum { MOST_WARNING_BYTES = 2048 }; /* proxies allow about 4 KiB for all of a reply's headers */
enum { TOO_SMALL_TO_COUNT = 256 << 10 };
/* Raw pixels are large, so the store keeps only those that took this many seconds. */
static const double WORTH_STORING = 0.25;

const char *const output_format_names[] = {[OUTPUT_PNG] = "png", [OUTPUT_PFM] = "pfm", NULL};
const char *const source_names[SOURCE_COUNT] = {"miss", "hit", "shared"};

const RendersSettings default_renders_settings = {
    .cache_bytes = 256 << 20,
    .asset_bytes = 1 << 30,
    .flight_bytes = (size_t)2 << 30,
};

struct Renders {
    Store *store;
    Cache *cache;
    AssetCache *assets;
    Budget budget;
    Flights flights;
    RenderCounters counters;
};

static bool fetch_asset(void *store, const Digest *digest, Buffer *contents, Error *error)
{
    return store_file_get(store, SHELF_ASSETS, digest, contents, error);
}

Renders *renders_create(const RendersSettings *settings, Store *store)
{
    Renders *renders = calloc(1, sizeof *renders);
    if (!renders)
        return NULL;
    renders->store = store;
    budget_init(&renders->budget, settings->flight_bytes,
                "the memory for renders (--max-render-memory)");
    flights_init(&renders->flights);
    renders->cache = cache_create(settings->cache_bytes);
    renders->assets = asset_cache_create(settings->asset_bytes, store ? fetch_asset : NULL, store);
    if (renders->cache && renders->assets)
        return renders;
    renders_destroy(renders);
    return NULL;
}

void renders_destroy(Renders *renders)
{
    if (!renders)
        return;
    cache_destroy(renders->cache);
    asset_cache_destroy(renders->assets);
    free(renders);
}

Store *renders_store(Renders *renders)
{
    return renders->store;
}

Cache *renders_cache(Renders *renders)
{
    return renders->cache;
}

AssetCache *renders_assets(Renders *renders)
{
    return renders->assets;
}

Budget *renders_budget(Renders *renders)
{
    return &renders->budget;
}

RenderCounters *renders_counters(Renders *renders)
{
    return &renders->counters;
}

size_t renders_followers(Renders *renders)
{
    return renders->flights.followers;
}

size_t renders_frame_memory(const Scene *scene, RenderOptions options)
{
    Scene no_rows = *scene;
    no_rows.image.height = 1;
    return render_memory(scene, options) - render_memory(&no_rows, options);
}

static bool compile_within(Renders *renders, size_t bytes, const Scene *scene,
                           RenderOptions options, RenderUser *use, void *context,
                           const Runner *runner, Error *error)
{
    if (renders && !budget_take(&renders->budget, bytes, runner, error))
        return false;
    Render *render = render_create(scene, options, renders ? renders->assets : NULL, runner, error);
    bool ok = render && use(render, context, runner, error);
    render_destroy(render);
    if (renders)
        budget_return(&renders->budget, bytes);
    return ok;
}

/* No image is made, so none of a frame's memory is taken. */
bool renders_compile(Renders *renders, const Scene *scene, RenderOptions options, RenderUser *use,
                     void *context, const Runner *runner, Error *error)
{
    size_t whole = render_memory(scene, options);
    return (!renders || budget_allows(&renders->budget, whole, error)) &&
           compile_within(renders, whole - renders_frame_memory(scene, options), scene, options,
                          use, context, runner, error);
}

static bool list_warnings(Render *render, void *context, const Runner *runner, Error *error)
{
    json_t **warnings = context;
    *warnings = render_warnings(render, runner);
    return *warnings || error_of_work(error, runner);
}

json_t *renders_check(Renders *renders, const Scene *scene, const Runner *runner, Error *error)
{
    json_t *warnings = NULL;
    renders_compile(renders, scene, (RenderOptions){0}, list_warnings, &warnings, runner, error);
    return warnings;
}

size_t renders_transit_cost(Renders *renders, size_t size)
{
    return size <= TOO_SMALL_TO_COUNT ? 0 : budget_clamp(&renders->budget, STORE_COPIES * size);
}

/* A large entry is read only once there is memory for it. */
static Result *find_in_store(Renders *renders, const Digest *key, CacheNeed need,
                             const Runner *runner, Error *error)
{
    Buffer entry = {0};
    size_t size;
    error_set(error, ERROR_NOT_FOUND, "this image is not in the cache");
    if (!renders->store ||
        !store_cache_get(renders->store, key, need, TOO_SMALL_TO_COUNT, &entry, &size, error)) {
        buffer_free(&entry);
        return NULL;
    }
    size_t cost = renders_transit_cost(renders, size);
    if (!budget_take(&renders->budget, cost, runner, error))
        return NULL;
    Result *result = NULL;
    if (entry.size ||
        store_cache_get(renders->store, key, CACHE_NEEDED, size, &entry, &size, error))
        result = result_unpack(key, buffer_bytes(&entry));
    buffer_free(&entry);
    if (result)
        cache_put(renders->cache, result);
    budget_return(&renders->budget, cost);
    return result;
}

static Result *find(Renders *renders, const Digest *key, CacheNeed need, const Runner *runner,
                    Error *error)
{
    Result *result = cache_get(renders->cache, key);
    return result ? result : find_in_store(renders, key, need, runner, error);
}

Result *renders_find(Renders *renders, const Digest *key, const Runner *runner, Error *error)
{
    return find(renders, key, CACHE_NEEDED, runner, error);
}

static void keep_in_store(Renders *renders, const Result *result, CacheNeed need)
{
    Buffer entry = {0};
    Error ignored;
    if (renders->store && result->file.size < store_settings(renders->store)->cache_bytes &&
        result_pack(result, &entry))
        store_cache_put(renders->store, &result->key, buffer_bytes(&entry), need, &ignored);
    buffer_free(&entry);
}

void renders_keep(Renders *renders, const Result *result, const Runner *runner)
{
    Error ignored;
    size_t cost = renders_transit_cost(renders, result->file.size);
    if (!result->etag.hex[0] || !budget_take(&renders->budget, cost, runner, &ignored))
        return;
    keep_in_store(renders, result, CACHE_NEEDED);
    budget_return(&renders->budget, cost);
}

/* As many of the warnings as fit in a header, or NULL. */
static char *brief_warnings(Render *render, const Runner *runner)
{
    json_t *warnings = render_warnings(render, runner);
    Buffer text = {0};
    while (json_array_size(warnings) > 0 &&
           json_write(warnings, JSON_COMPACT | JSON_ENSURE_ASCII, &text) &&
           text.size > MOST_WARNING_BYTES) {
        for (size_t keep = json_array_size(warnings) / 2; json_array_size(warnings) > keep;)
            json_array_remove(warnings, json_array_size(warnings) - 1);
        buffer_free(&text);
    }
    json_decref(warnings);
    if (text.failed)
        buffer_free(&text);
    return (char *)text.data;
}

/* One call of renders_get. */
typedef struct {
    Renders *renders;
    const Scene *scene;
    RenderOptions options;
    Digest key;
    Delivery *delivery;
    Result *result;
} Order;

static bool trace_and_join(Render *render, void *context, const Runner *runner, Error *error)
{
    Order *order = context;
    Bands bands = {0};
    if (order->options.format != OUTPUT_PIXELS)
        order->result->warnings = brief_warnings(render, runner);
    bool ok = bands_create(&bands, render_band_count(order->scene), error) &&
              render_bands(render, 0, bands.count, runner, bands.items, error);
    double traced = clock_now();
    ok = ok &&
         render_join(order->scene, order->options.format, bands.items, &order->result->file, error);
    order->delivery->encode = clock_now() - traced;
    order->renders->counters.rays += render_ray_count(render);
    bands_free(&bands);
    return ok;
}

static bool render_anew(Order *order, const Runner *runner, Error *error)
{
    RenderCounters *counters = &order->renders->counters;
    double start = clock_now();
    counters->started++;
    counters->running++;
    bool ok = compile_within(order->renders, render_memory(order->scene, order->options),
                             order->scene, order->options, trace_and_join, order, runner, error);
    counters->stopped += !ok && error->kind == ERROR_STOPPED;
    counters->running--;
    order->delivery->source = SOURCE_MISS;
    order->delivery->render = clock_now() - start - order->delivery->encode;
    return ok;
}

static Result *fulfil(void *context, const Runner *runner, Error *error)
{
    Order *order = context;
    Error ignored; /* whatever went wrong, rendering again puts it right */
    /* Memory again too: the same flight may have landed since the caller looked. */
    Result *result = order->delivery->fresh
                         ? NULL
                         : find(order->renders, &order->key, CACHE_OPTIONAL, runner, &ignored);
    if (result)
        return result;
    result = order->result = result_create(&order->key);
    if (!(result ? render_anew(order, runner, error) : error_no_memory(error))) {
        result_release(result);
        return NULL;
    }
    if (order->options.format != OUTPUT_PIXELS || order->delivery->render >= WORTH_STORING) {
        result->etag = digest_of(buffer_bytes(&result->file));
        /* The store's cache can do without an image that there is no memory to copy. */
        size_t cost = renders_transit_cost(order->renders, result->file.size);
        if (budget_try(&order->renders->budget, cost)) {
            keep_in_store(order->renders, result, CACHE_OPTIONAL);
            budget_return(&order->renders->budget, cost);
        }
    }
    cache_put(order->renders->cache, result);
    return result;
}

Result *renders_get(Renders *renders, const Scene *scene, RenderOptions options,
                    const Runner *runner, Delivery *delivery, Error *error)
{
    Delivery unwanted = {0};
    Order order = {renders, scene, options, render_key(scene, options),
                   .delivery = delivery ? delivery : &unwanted};
    order.delivery->source = SOURCE_HIT;
    if (order.delivery->fresh)
        return fulfil(&order, runner, error);
    Result *result = cache_get(renders->cache, &order.key);
    if (result)
        return result;
    bool shared;
    double start = clock_now();
    result = flights_share(&renders->flights, &order.key, fulfil, &order, runner, &shared, error);
    if (shared) {
        order.delivery->source = SOURCE_SHARED;
        order.delivery->render = clock_now() - start;
    }
    return result;
}

/* What a supervisor, a load balancer and Prometheus ask. */
#include "server/http/metrics.h"
#include "server/http/server.h"
#include "server/routes/routes.h"
#include "server/version.h"

static const double NEARLY_FULL = 0.9; /* of --max-stored-bytes */

bool handle_health(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)request, (void)runner;
    return reply_json(reply, 200, json_pack("{ssss}", "status", "ok", "version", CANDELA_VERSION),
                      error);
}

bool handle_ready(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    StoreUsage usage;
    Store *store = request->service->store;
    bool answers = store_usage(store, &usage, error);
    /* A balancer drops a node that is not ready, so no uploads may ever be the cause of that. */
    bool is_at_limit =
        answers && usage.data_bytes >= store_settings(store)->data_bytes * NEARLY_FULL;
    if (answers && !usage.full)
        return reply_json(
            reply, 200,
            json_pack("{ssss}", "status", "ready", "storage", is_at_limit ? "full" : "ok"), error);
    reply_problem(reply, 503, "the store is not ready, though plain renders work: %s",
                  answers ? "it is full, so grades cannot be recorded" : error->detail);
    return true;
}

bool handle_metrics(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    Renders *renders = request->service->renders;
    RenderCounters *counters = renders_counters(renders);
    CacheUsage cache = cache_usage(renders_cache(renders));
    AssetCacheStats assets = asset_cache_stats(renders_assets(renders));
    StoreUsage store = {0};
    bool store_up = store_worth_trying(request->service->store, error) &&
                    store_usage(request->service->store, &store, error);
    const struct {
        const char *name, *help;
        uint64_t value;
    } values[] = {
        {"candela_threads", "Threads that render at once.", pool_threads(request->service->pool)},
        {"candela_renders_total", "Renders started, jobs aside.", counters->started},
        {"candela_renders_stopped_total", "Renders that nobody wanted any more.",
         counters->stopped},
        {"candela_renders_running", "Renders in flight, jobs aside.", counters->running},
        {"candela_renders_followers", "Requests that wait for another's render.",
         renders_followers(renders)},
        {"candela_rays_total", "Rays of every kind.", counters->rays},
        {"candela_render_memory_bytes", "Memory set aside for work in flight.",
         budget_taken(renders_budget(renders))},
        {"candela_scene_memory_bytes", "Memory set aside for the scenes of requests.",
         budget_taken(request->service->scenes)},
        {"candela_compare_memory_bytes", "Memory set aside for images that are being compared.",
         budget_taken(request->service->comparisons)},
        {"candela_cache_bytes", "Size of the memory cache.", cache.bytes},
        {"candela_cache_images", "Images in the memory cache.", cache.images},
        {"candela_asset_cache_bytes", "Size of the compiled meshes and textures.", assets.bytes},
        {"candela_asset_builds_total", "Meshes and textures compiled.", assets.builds},
        {"candela_asset_hits_total", "Uses of one that was compiled already.", assets.hits},
        {"candela_store_up", "1 if the store answers.", store_up},
        {"candela_store_full", "1 if the disk, or Redis, has no room for a grade.", store.full},
        {"candela_store_bytes", "Size of the stored data.", store.data_bytes},
        {"candela_store_cache_bytes", "Size of the disk or Redis cache.", store.cache_bytes},
        {"candela_jobs_unfinished", "Jobs queued or running, on all nodes.", store.unfinished_jobs},
    };
    reply->type = "text/plain; version=0.0.4; charset=utf-8";
    http_server_write_metrics(request->server, &reply->body);
    for (size_t i = 0; i < COUNT_OF(values); i++)
        metrics_write_value(&reply->body, values[i].name, values[i].help, (double)values[i].value);
    return true;
}

/* Entries form one list, most recently used first, under one lock. An entry is listed before it is
 * loaded, so that renders that want it at the same time load it once: the others wait, and if the
 * loader fails or is stopped, one of them tries in its turn. Entries in use are never dropped.
 *
 * A small file can decode to gigabytes, so loading waits its turn too: only a few go on at once,
 * and while the entries in use fill the cache, only one holder at a time may load more. That one
 * waits for nobody's memory, so it finishes, and the next goes on. */
#include "renderer/asset_cache.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>
#include <time.h>

/* An entry counts for at least this much, which also bounds the length of the list. */
enum { SMALLEST_ENTRY = 64 * 1024, MOST_LOADING = 2 };

typedef struct Entry {
    Asset asset; /* first, so that an asset leads back to its entry */
    Digest digest;
    size_t users, bytes;
    bool is_ready;
    TAILQ_ENTRY(Entry) links;
} Entry;

struct AssetCache {
    pthread_mutex_t lock;
    pthread_cond_t loaded;
    TAILQ_HEAD(Entries, Entry) entries;
    AssetCacheStats stats;
    size_t most_bytes, loading;
    const void *overdrawn; /* the holder that may load although the cache is full */
    AssetFetch *fetch;
    void *context;
};

AssetCache *asset_cache_create(size_t most_bytes, AssetFetch *fetch, void *context)
{
    AssetCache *cache = malloc(sizeof *cache);
    if (!cache)
        return NULL;
    *cache = (AssetCache){PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER,
                          .most_bytes = most_bytes, .fetch = fetch, .context = context};
    TAILQ_INIT(&cache->entries);
    return cache;
}

static void drop(AssetCache *cache, Entry *entry)
{
    TAILQ_REMOVE(&cache->entries, entry, links);
    cache->stats.bytes -= entry->bytes;
    cache->stats.entries--;
    asset_free(&entry->asset);
    free(entry);
}

static void trim(AssetCache *cache)
{
    Entry *entry = TAILQ_LAST(&cache->entries, Entries);
    while (entry && cache->stats.bytes > cache->most_bytes) {
        Entry *newer = TAILQ_PREV(entry, Entries, links);
        if (entry->users == 0)
            drop(cache, entry);
        entry = newer;
    }
}

void asset_cache_destroy(AssetCache *cache)
{
    if (!cache)
        return;
    cache->most_bytes = 0;
    trim(cache);
    free(cache);
}

AssetCacheStats asset_cache_stats(AssetCache *cache)
{
    pthread_mutex_lock(&cache->lock);
    AssetCacheStats stats = cache->stats;
    pthread_mutex_unlock(&cache->lock);
    return stats;
}

static Entry *find(AssetCache *cache, const Digest *digest)
{
    Entry *entry = TAILQ_FIRST(&cache->entries);
    while (entry && strcmp(entry->digest.hex, digest->hex) != 0)
        entry = TAILQ_NEXT(entry, links);
    return entry;
}

/* The wait is short, because the runner may want to stop, or to lend this thread's turn to the
 * loader. */
static bool wait_a_moment(AssetCache *cache, const Runner *runner)
{
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += 1000000;
    until.tv_sec += until.tv_nsec / 1000000000;
    until.tv_nsec %= 1000000000;
    pthread_cond_clockwait(&cache->loaded, &cache->lock, CLOCK_MONOTONIC, &until);
    pthread_mutex_unlock(&cache->lock);
    bool keep_going = runner_keep_going(runner);
    pthread_mutex_lock(&cache->lock);
    return keep_going;
}

/* After a trim, whatever is beyond the bound is in use. */
static bool may_load(AssetCache *cache, const void *holder)
{
    if (cache->loading >= MOST_LOADING)
        return false;
    if (cache->stats.bytes <= cache->most_bytes)
        return true;
    if (!cache->overdrawn)
        cache->overdrawn = holder;
    return cache->overdrawn == holder;
}

/* With the lock held: an entry that is ready, or a new one that the caller must load. */
static Entry *claim(AssetCache *cache, const void *holder, const Digest *digest,
                    const Runner *runner, Error *error)
{
    Entry *entry;
    while ((entry = find(cache, digest)) ? !entry->is_ready : !may_load(cache, holder)) {
        if (!wait_a_moment(cache, runner)) {
            error_stopped(error);
            return NULL;
        }
    }
    if (entry) {
        cache->stats.hits++;
        TAILQ_REMOVE(&cache->entries, entry, links);
    } else if ((entry = calloc(1, sizeof *entry))) {
        entry->digest = *digest;
        cache->stats.entries++;
        cache->loading++;
    } else {
        error_no_memory(error);
        return NULL;
    }
    entry->users++;
    TAILQ_INSERT_HEAD(&cache->entries, entry, links);
    return entry;
}

static bool fetch(AssetCache *cache, const Source *source, Buffer *contents, Error *error)
{
    if (!cache->fetch)
        return error_set(error, ERROR_INVALID,
                         "\"asset:…\" names an upload to a server; here, write the file's path");
    if (cache->fetch(cache->context, &source->digest, contents, error))
        return true;
    if (error->kind == ERROR_NOT_FOUND)
        error_set(error, ERROR_INVALID,
                  "there is no such asset; POST the file to /v1/assets first");
    return false;
}

static bool load(AssetCache *cache, const Source *source, const Limits *limits,
                 const Runner *runner, Asset *asset, Error *error)
{
    Buffer fetched = {0};
    bool ok = (!source->is_stored || fetch(cache, source, &fetched, error)) &&
              asset_decode(buffer_bytes(source->is_stored ? &fetched : &source->contents), limits,
                           runner, asset, error);
    buffer_free(&fetched);
    if (!ok)
        error_nest(error, source->pointer);
    return ok;
}

const Asset *asset_acquire(AssetCache *cache, const void *holder, const Source *source,
                           const Limits *limits, const Runner *runner, Error *error)
{
    pthread_mutex_lock(&cache->lock);
    Entry *entry = claim(cache, holder, &source->digest, runner, error);
    bool must_load = entry && !entry->is_ready;
    pthread_mutex_unlock(&cache->lock);
    if (!must_load)
        return entry ? &entry->asset : NULL;

    bool ok = load(cache, source, limits, runner, &entry->asset, error);
    pthread_mutex_lock(&cache->lock);
    cache->loading--;
    if (ok) {
        entry->is_ready = true;
        entry->bytes = SMALLEST_ENTRY + asset_bytes(&entry->asset);
        cache->stats.bytes += entry->bytes;
        cache->stats.builds++;
        trim(cache);
    } else {
        drop(cache, entry);
    }
    pthread_cond_broadcast(&cache->loaded);
    pthread_mutex_unlock(&cache->lock);
    return ok ? &entry->asset : NULL;
}

void assets_release(AssetCache *cache, const void *holder, const Asset *const *assets, size_t count)
{
    pthread_mutex_lock(&cache->lock);
    for (size_t i = 0; i < count; i++)
        if (assets[i])
            ((Entry *)assets[i])->users--;
    if (cache->overdrawn == holder)
        cache->overdrawn = NULL;
    trim(cache);
    pthread_mutex_unlock(&cache->lock);
}

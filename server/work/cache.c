#include "server/work/cache.h"

#include <pthread.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

typedef struct Entry {
    Digest name;    /* first, so that a Digest can stand for an Entry in a search */
    Result *result; /* NULL for an alias */
    Digest target;
    size_t bytes;
    TAILQ_ENTRY(Entry) link;
} Entry;

struct Cache {
    pthread_mutex_t lock;
    size_t most_bytes;
    CacheUsage usage;
    void *tree;
    TAILQ_HEAD(, Entry) by_age; /* oldest first */
};

static int compare_names(const void *a, const void *b)
{
    return memcmp(a, b, DIGEST_LENGTH);
}

/* Finding an entry counts as using it. */
static Entry *find(Cache *cache, const Digest *name)
{
    Entry **node = tfind(name, &cache->tree, compare_names);
    if (!node)
        return NULL;
    TAILQ_REMOVE(&cache->by_age, *node, link);
    TAILQ_INSERT_TAIL(&cache->by_age, *node, link);
    return *node;
}

static void evict(Cache *cache, Entry *entry)
{
    tdelete(entry, &cache->tree, compare_names);
    TAILQ_REMOVE(&cache->by_age, entry, link);
    cache->usage.bytes -= entry->bytes;
    cache->usage.images -= entry->result != NULL;
    result_release(entry->result);
    free(entry);
}

static void evict_down_to(Cache *cache, size_t bytes)
{
    for (Entry *entry = TAILQ_FIRST(&cache->by_age), *next; entry && cache->usage.bytes > bytes;
         entry = next) {
        next = TAILQ_NEXT(entry, link);
        evict(cache, entry);
    }
}

static void insert(Cache *cache, Entry wanted)
{
    Entry *entry = wanted.bytes <= cache->most_bytes ? malloc(sizeof *entry) : NULL;
    if (!entry)
        return;
    *entry = wanted;
    pthread_mutex_lock(&cache->lock);
    Entry *old = find(cache, &entry->name);
    if (old)
        evict(cache, old);
    if (tsearch(entry, &cache->tree, compare_names)) {
        TAILQ_INSERT_TAIL(&cache->by_age, entry, link);
        cache->usage.bytes += entry->bytes;
        cache->usage.images += entry->result && result_retain(entry->result);
        evict_down_to(cache, cache->most_bytes);
    } else {
        free(entry);
    }
    pthread_mutex_unlock(&cache->lock);
}

Cache *cache_create(size_t most_bytes)
{
    Cache *cache = calloc(1, sizeof *cache);
    if (!cache)
        return NULL;
    cache->most_bytes = most_bytes;
    pthread_mutex_init(&cache->lock, NULL);
    TAILQ_INIT(&cache->by_age);
    return cache;
}

void cache_destroy(Cache *cache)
{
    if (cache)
        evict_down_to(cache, 0);
    free(cache);
}

void cache_put(Cache *cache, Result *result)
{
    size_t bytes = sizeof(Entry) + sizeof *result + result->file.capacity +
                   (result->warnings ? strlen(result->warnings) : 0);
    insert(cache, (Entry){.name = result->key, .result = result, .bytes = bytes});
}

void cache_alias(Cache *cache, const Digest *alias, const Digest *key)
{
    insert(cache, (Entry){.name = *alias, .target = *key, .bytes = sizeof(Entry)});
}

void cache_forget_aliases(Cache *cache)
{
    pthread_mutex_lock(&cache->lock);
    for (Entry *entry = TAILQ_FIRST(&cache->by_age), *next; entry; entry = next) {
        next = TAILQ_NEXT(entry, link);
        if (!entry->result)
            evict(cache, entry);
    }
    pthread_mutex_unlock(&cache->lock);
}

Result *cache_get(Cache *cache, const Digest *name)
{
    pthread_mutex_lock(&cache->lock);
    Entry *entry = find(cache, name);
    if (entry && !entry->result)
        entry = find(cache, &entry->target);
    Result *result = entry && entry->result ? result_retain(entry->result) : NULL;
    pthread_mutex_unlock(&cache->lock);
    return result;
}

CacheUsage cache_usage(Cache *cache)
{
    pthread_mutex_lock(&cache->lock);
    CacheUsage usage = cache->usage;
    pthread_mutex_unlock(&cache->lock);
    return usage;
}

/* Results in memory, least recently used out first. Any thread may call these. */
#pragma once

#include "server/work/result.h"

typedef struct Cache Cache;

/* NULL if memory runs out. */
Cache *cache_create(size_t most_bytes);
void cache_destroy(Cache *cache);

/* Takes a reference of its own, unless the result is too large or memory runs out. */
void cache_put(Cache *cache, Result *result);
/* Lets `alias`, the hash of a request as it was sent, find the result with this key too. */
void cache_alias(Cache *cache, const Digest *alias, const Digest *key);
/* Requests that the aliases answered are then read again, and find their results by key. */
void cache_forget_aliases(Cache *cache);
/* By key or by alias: a reference to release, or NULL. */
Result *cache_get(Cache *cache, const Digest *name);

typedef struct {
    size_t bytes, images;
} CacheUsage;

CacheUsage cache_usage(Cache *cache);

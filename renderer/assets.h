/* Meshes and textures, decoded and ready to trace, kept by content in a bounded cache. All of
 * these may be called from any thread. */
#pragma once

#include <jansson.h>

#include "renderer/base/digest.h"
#include "renderer/base/limits.h"
#include "renderer/base/runner.h"

typedef struct AssetCache AssetCache;

/* Appends the bytes of "asset:<digest>" to `contents`; ERROR_NOT_FOUND if there are none. */
typedef bool AssetFetch(void *context, const Digest *digest, Buffer *contents, Error *error);

/* Assets that no render is using are dropped, oldest first, beyond `most_bytes`; while those in use
 * pass it, renders that need others take turns. `fetch` may be NULL. The cache must outlive the
 * renders that use it. */
AssetCache *asset_cache_create(size_t most_bytes, AssetFetch *fetch, void *context);
void asset_cache_destroy(AssetCache *cache);

typedef struct {
    size_t bytes, entries;
    uint64_t hits, builds;
} AssetCacheStats;

AssetCacheStats asset_cache_stats(AssetCache *cache);

/* Checks an upload, and returns {"src", "kind": "mesh", "bytes", "vertices", "triangles", "bounds":
 * {"min", "max"}} or {"src", "kind": "image", "bytes", "width", "height"}, or NULL. */
json_t *asset_describe(Bytes file, const Limits *limits, const Runner *runner, Error *error);

/* The renderer's own side of an AssetCache. */
#pragma once

#include "renderer/assets.h"
#include "renderer/geometry/mesh_bvh.h"
#include "renderer/image/image.h"
#include "renderer/scene/types.h"

/* A mesh if `mesh_bvh` is set, else an image. It never changes. */
typedef struct {
    MeshBvh *mesh_bvh;
    Vector anchor; /* has been subtracted from the mesh's vertices */
    Image image;
} Asset;

/* Loads the source unless the cache has it, and may wait for room or for another thread's load.
 * `holder` stands for one render. The error's pointer is the source's. */
const Asset *asset_acquire(AssetCache *cache, const void *holder, const Source *source,
                           const Limits *limits, const Runner *runner, Error *error);
/* Ends a holder, even one that got nothing; `assets` may have NULLs. */
void assets_release(AssetCache *cache, const void *holder, const Asset *const *assets,
                    size_t count);

/* In assets.c. asset_free takes an asset that is all zero too. */
bool asset_decode(Bytes file, const Limits *limits, const Runner *runner, Asset *asset,
                  Error *error);
size_t asset_bytes(const Asset *asset);
void asset_free(Asset *asset);

/* From a scene to the World that the kernel traces. */
#pragma once

#include "renderer/asset_cache.h"
#include "renderer/kernel/world.h"
#include "renderer/mistakes.h"

/* A world and all that it holds on to. */
typedef struct {
    World world;
    Arena arena;
    AssetCache *cache;
    const Asset **assets; /* by their sources' indices; NULL for one that nothing uses */
    Buffer mesh_bvhs;     /* of MeshBvh *: the meshes that the scene spells out */
} Compiled;

/* The right way to place an object. */
Placing object_place;

/* `compiled` starts as {0}, and needs compiled_free whether or not this succeeds. */
bool scene_compile(const Scene *scene, AssetCache *cache, Placing *place, const Runner *runner,
                   Compiled *compiled, Error *error);
void compiled_free(Compiled *compiled);

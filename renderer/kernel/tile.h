/* Neighbouring packets of a batch, which share their shortlists: one for their own rays, and one
 * for each lamp's shadow rays from the points that those hit. */
#pragma once

#include "renderer/geometry/intersect.h"
#include "renderer/geometry/plane_sides.h"
#include "renderer/kernel/batch.h"
#include "renderer/lights/lamp.h"

enum { TILE_RAYS = 256, TILE_PACKETS = TILE_RAYS / LANE_COUNT };

/* What may lie between a tile and a lamp. */
typedef struct {
    Shortlist blockers;
    PlaneSides sides; /* of the lamp */
    uint64_t tile;    /* the serial number of the one that this is for */
} ShadowCandidates;

typedef struct {
    Shortlist sights; /* for its own rays */
    Hit hits[TILE_PACKETS];
    bool is_enclosed; /* if not, there are no shadows to trace, and no candidates */
    Extent points;    /* around the hits, with room for the rays that leave them */
    uint64_t serial;
} Tile;

INLINE void tile_shortlist(const Geometry *geometry, const Batch *batch, int first, int count,
                           Shortlist *list)
{
    Cloud origins = cloud_empty(), directions = cloud_empty();
    for (int packet = first; packet < first + count; packet++) {
        Ray ray = batch_ray(batch, packet);
        cloud_add(&origins, batch_active(batch, packet), ray.origin);
        cloud_add(&directions, batch_active(batch, packet), ray.direction);
    }
    Shaft shaft = shaft_of(cloud_extent(&origins), cloud_extent(&directions), INFINITY);
    shortlist_make(list, geometry, &shaft, MEETS_SIGHT);
}

/* Starts the next tile, whose hits lie within `points`, at most `distance` along their rays. */
INLINE void tile_enclose(Tile *tile, const Cloud *points, float distance)
{
    Extent extent = cloud_extent(points);
    tile->points = extent_widen(extent, 16 * ROUNDING * (extent_size(extent) + distance));
    tile->serial++;
}

NOINLINE void shadow_candidates_find(ShadowCandidates *candidates, const Tile *tile,
                                     const Geometry *geometry, const Lamp *lamp)
{
    bool is_distant = lamp->type == LIGHT_DIRECTIONAL;
    Float4 center =
        is_distant ? -float4_of_three(lamp->direction) : float4_of_three(lamp->position);
    Float4 reach = float4_of_three(lamp->reach);
    Extent from = tile->points, to = {center - reach, center + reach};
    to = extent_widen(to, ROUNDING * extent_size(to));
    Extent drift = is_distant ? to : (Extent){to.low - from.low, to.high - from.high};
    Shaft shaft = shaft_of(from, drift, is_distant ? INFINITY : 1);
    shortlist_make(&candidates->blockers, geometry, &shaft, MEETS_SHADOW);
    candidates->sides = plane_sides_of_extent(
        geometry, to, !is_distant, 16 * ROUNDING * (extent_size(to) + extent_size(drift)));
    candidates->tile = tile->serial;
}

/* What may block the way from points of the tile that lie on these sides of the planes. */
INLINE Scope shadow_candidates_scope(const ShadowCandidates *candidates, PlaneSides sides)
{
    return (Scope){&candidates->blockers, MEETS_OPAQUE,
                   !plane_lies_between(sides, candidates->sides)};
}

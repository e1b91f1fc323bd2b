/* Planes have no bounds to cull them by, but a segment whose ends are on one side misses one. */
#pragma once

#include "renderer/geometry/shaft.h"
#include "renderer/shapes/dispatch.h"

/* A bit for each plane that something is in front of, and for each that it is behind. Beyond 32
 * planes, they share bits. */
typedef struct {
    uint32_t front, back;
} PlaneSides;

INLINE PlaneSides plane_sides_of_points(const Geometry *geometry, Mask mask, Vec3 points)
{
    PlaneSides sides = {0, 0};
    for (size_t i = 0; i < geometry->plane_count; i++) {
        Lanes depth = flat_depth(&geometry->primitives[geometry->planes[i]], points);
        sides.front |= (uint32_t)mask_any(mask & lanes_negative(depth)) << i % 32;
        sides.back |= (uint32_t)mask_any(mask & lanes_positive(depth)) << i % 32;
    }
    return sides;
}

/* Of an extent that may be `doubt` larger; `weight` is as for extent_transform. */
INLINE PlaneSides plane_sides_of_extent(const Geometry *geometry, Extent e, float weight,
                                        float doubt)
{
    PlaneSides sides = {0, 0};
    Float4 center = 0.5f * (e.high + e.low), half = 0.5f * (e.high - e.low);
    for (size_t i = 0; i < geometry->plane_count; i++) {
        const Primitive *plane = &geometry->primitives[geometry->planes[i]];
        Float3 n = plane->flat.normal;
        float height =
            n.x * center[0] + n.y * center[1] + n.z * center[2] - weight * plane->flat.offset;
        float reach = fabsf(n.x) * half[0] + fabsf(n.y) * half[1] + fabsf(n.z) * half[2] + doubt;
        sides.front |= (uint32_t) !(height < -reach) << i % 32;
        sides.back |= (uint32_t) !(height > reach) << i % 32;
    }
    return sides;
}

INLINE bool plane_lies_between(PlaneSides a, PlaneSides b)
{
    return (a.front & b.back) | (a.back & b.front);
}

/* Bounds around the rays of many packets. Each errs on the large side, and NaN excludes nothing. */
#pragma once

#include "renderer/geometry/beam.h"

typedef struct {
    Float4 low, high;
} Extent;

/* From t = 0 to `far`, the box from origin.low + t·drift.low to origin.high + t·drift.high. */
typedef struct {
    Extent origin, drift;
    float far;
} Shaft;

/* The bounds of many packets' points so far, lane by lane. */
typedef struct {
    Vec3 low, high;
} Cloud;

INLINE Cloud cloud_empty(void)
{
    return (Cloud){vec3_all(lanes_of(INFINITY)), vec3_all(lanes_of(-INFINITY))};
}

/* A NaN is left out. */
INLINE void cloud_add(Cloud *cloud, Mask mask, Vec3 points)
{
    vec3_set(&cloud->low, mask, vec3_min(points, cloud->low));
    vec3_set(&cloud->high, mask, vec3_max(points, cloud->high));
}

INLINE Float4 vec3_fold(Vec3 v, Lanes combine(Lanes, Lanes))
{
    return (Float4){lanes_fold(v.x, combine)[0], lanes_fold(v.y, combine)[0],
                    lanes_fold(v.z, combine)[0]};
}

INLINE Extent cloud_extent(const Cloud *cloud)
{
    return (Extent){vec3_fold(cloud->low, lanes_min), vec3_fold(cloud->high, lanes_max)};
}

/* At least as much as any of its coordinates. */
INLINE float extent_size(Extent e)
{
    return fabsf(e.low[0]) + fabsf(e.low[1]) + fabsf(e.low[2]) + fabsf(e.high[0]) +
           fabsf(e.high[1]) + fabsf(e.high[2]);
}

INLINE Extent extent_widen(Extent e, float by)
{
    return (Extent){e.low - by, e.high + by};
}

INLINE Mask extent_holds(const Extent *e, Vec3 p)
{
    Vec3 nearest = vec3_min(vec3_max(p, vec3_of_four(e->low)), vec3_of_four(e->high));
    Vec3 off = vec3_abs(vec3_sub(nearest, p));
    return lanes_equal(off.x + off.y + off.z, lanes_of(0));
}

/* The drift is widened by far more than a ray's direction or the test below can err. */
INLINE Shaft shaft_of(Extent origin, Extent drift, float far)
{
    return (Shaft){origin, extent_widen(drift, 16 * ROUNDING * extent_size(drift)), far};
}

/* Narrows [enter, leave] to the t for which t·slope ≤ room. */
INLINE void times_within(float slope, Lanes room, Lanes *enter, Lanes *leave)
{
    Lanes t = room / (slope == 0 ? -1e-20f : slope);
    if (slope > 0)
        *leave = lanes_min(t, *leave);
    else
        *enter = lanes_max(t, *enter);
}

/* The children whose boxes the shaft overlaps, as bits. */
INLINE unsigned shaft_test(const Shaft *s, const BvhNode *node)
{
    unsigned met = 0;
    for (int group = 0; group < NODE_GROUPS; group++) {
        Lanes enter = lanes_of(0), leave = lanes_of(s->far);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            Lanes low = ((const Lanes *)node->planes[axis][0])[group];
            Lanes high = ((const Lanes *)node->planes[axis][1])[group];
            times_within(s->drift.low[axis], high - s->origin.low[axis], &enter, &leave);
            times_within(-s->drift.high[axis], s->origin.high[axis] - low, &enter, &leave);
        }
        met |= mask_bits(lanes_at_most(enter, leave)) << group * LANE_COUNT;
    }
    return met;
}

/* With room for the rounding of rays that go the same way. `weight` is 1 for points, and 0 for
 * directions. */
INLINE Extent extent_transform(Extent e, const Affine *a, float weight)
{
    Float4 center = 0.5f * (e.high + e.low), half = 0.5f * (e.high - e.low);
    Extent out = {{0}, {0}};
    for (int row = 0; row < 3; row++) {
        float middle = weight * a->m[row][3], reach = 4 * ROUNDING * fabsf(middle);
        for (int i = 0; i < 3; i++) {
            middle += a->m[row][i] * center[i];
            reach += fabsf(a->m[row][i]) *
                     (half[i] + 4 * ROUNDING * (fabsf(center[i]) + fabsf(half[i])));
        }
        out.low[row] = middle - reach;
        out.high[row] = middle + reach;
    }
    return out;
}

INLINE Shaft shaft_transform(const Shaft *s, const Affine *a)
{
    return (Shaft){extent_transform(s->origin, a, 1), extent_transform(s->drift, a, 0), s->far};
}

/* Rays against the sixteen boxes of a node. Here the lanes hold the children, not the rays. */
#pragma once

#include "renderer/geometry/bvh.h"
#include "renderer/geometry/ray.h"

enum { NODE_GROUPS = BVH_WIDTH / LANE_COUNT };

/* For each child of a node: a bit for each ray that may pass through it, and how soon. */
typedef struct {
    union {
        Ints groups[NODE_GROUPS];
        uint32_t each[BVH_WIDTH];
    } rays;
    union {
        Lanes groups[NODE_GROUPS];
        float each[BVH_WIDTH];
        int32_t bits[BVH_WIDTH];
    } enter;
} Meeting;

/* Whether a ray is within a box's three slabs at once, somewhere between 0 and `far`. Floats that
 * are not negative compare as their bits do, and adding to the bits allows for rounding. */
INLINE Mask slabs_overlap(Vec3 in, Vec3 out, Lanes far, Lanes *enter)
{
    enum { LAST_PLACES = 32 };
    Lanes leave = lanes_quick_min(lanes_quick_min(out.x, far), lanes_quick_min(out.y, out.z));
    *enter = lanes_quick_max(lanes_quick_max(in.x, lanes_of(0)), lanes_quick_max(in.y, in.z));
    return ints_less((Ints)*enter, (Ints)((Words)leave + LAST_PLACES));
}

/* A ray crosses the plane at p of each axis when t = p·scale + shift. */
typedef struct {
    Vec3 scale, shift;
} Crossing;

/* For each axis, how many bytes into a node the planes lie by which a ray enters its boxes. */
typedef struct {
    size_t x, y, z;
} Sides;

enum { OTHER_SIDE = sizeof(float[BVH_WIDTH]) };

INLINE Vec3 crossing_at(Crossing c, const BvhNode *node, Sides sides, size_t flip, int group)
{
    const Lanes *x = (const Lanes *)((const char *)node->planes[0] + (sides.x ^ flip));
    const Lanes *y = (const Lanes *)((const char *)node->planes[1] + (sides.y ^ flip));
    const Lanes *z = (const Lanes *)((const char *)node->planes[2] + (sides.z ^ flip));
    return (Vec3){lanes_rough_step(x[group], c.scale.x, c.shift.x),
                  lanes_rough_step(y[group], c.scale.y, c.shift.y),
                  lanes_rough_step(z[group], c.scale.z, c.shift.z)};
}

INLINE Mask group_test(const BvhNode *node, int group, Sides sides, Crossing in, Crossing out,
                       Lanes far, Lanes *enter)
{
    return slabs_overlap(crossing_at(in, node, sides, 0, group),
                         crossing_at(out, node, sides, OTHER_SIDE, group), far, enter);
}

/* A packet's rays, as the test of a box wants them. */
typedef struct {
    Crossing crossing;
    Words sides[3];
    Lanes far;
} Slopes;

INLINE void slopes_set(Slopes *s, Ray ray)
{
    Vec3 d = ray.direction;
    Vec3 scale = {lanes_safe_inverse(d.x), lanes_safe_inverse(d.y), lanes_safe_inverse(d.z)};
    s->crossing = (Crossing){scale, vec3_negate(vec3_mul(ray.origin, scale))};
    s->sides[0] = ((Words)d.x >> 31) * OTHER_SIDE;
    s->sides[1] = ((Words)d.y >> 31) * OTHER_SIDE;
    s->sides[2] = ((Words)d.z >> 31) * OTHER_SIDE;
}

/* The rays that meet the box around all of a node's children. */
INLINE Mask slopes_meet(const Slopes *s, const BvhNode *node)
{
    Vec3 a = vec3_add(vec3_mul(vec3_of(node->low), s->crossing.scale), s->crossing.shift);
    Vec3 b = vec3_add(vec3_mul(vec3_of(node->high), s->crossing.scale), s->crossing.shift);
    Lanes enter;
    return slabs_overlap(vec3_min(a, b), vec3_max(a, b), s->far, &enter);
}

/* The children that any of the rays meets, as bits. */
INLINE unsigned rays_test(const Slopes *s, const BvhNode *node, unsigned rays, Meeting *meeting)
{
    Ints through[NODE_GROUPS];
    Lanes first[NODE_GROUPS];
#pragma GCC unroll 4
    for (int group = 0; group < NODE_GROUPS; group++) {
        through[group] = ints_of(0);
        first[group] = lanes_of(INFINITY);
    }
    for (unsigned left = rays; left; left &= left - 1) {
        unsigned lane = (unsigned)__builtin_ctz(left);
        Crossing c = {vec3_of(vec3_lane(&s->crossing.scale, lane)),
                      vec3_of(vec3_lane(&s->crossing.shift, lane))};
        Sides sides = {s->sides[0][lane], s->sides[1][lane], s->sides[2][lane]};
#pragma GCC unroll 4
        for (int group = 0; group < NODE_GROUPS; group++) {
            Lanes enter;
            Mask meets = group_test(node, group, sides, c, c, lanes_of(s->far[lane]), &enter);
            through[group] = ints_mark(through[group], meets, (int32_t)(left & -left));
            first[group] = lanes_lower(first[group], meets, enter);
        }
    }
    unsigned met = 0;
#pragma GCC unroll 4
    for (int group = 0; group < NODE_GROUPS; group++) {
        met |= mask_bits(~ints_are(through[group], 0)) << group * LANE_COUNT;
        meeting->rays.groups[group] = through[group];
        meeting->enter.groups[group] = first[group];
    }
    return met;
}

/* One ray, thickened: at distance t, the others are all within radius + t·spread of it on every
 * axis. It enters a slab with the foremost and fastest of them, and leaves with the hindmost and
 * slowest, or never if some may run backwards. */
typedef struct {
    Crossing in, out;
    Sides sides;
} Beam;

INLINE float farthest_from(Float3 center, Vec3 points, Mask mask)
{
    Lanes distances = vec3_largest(vec3_abs(vec3_sub(points, vec3_of(center))));
    return lanes_largest(lanes_mask(mask, distances))[0] * (1 + ROUNDING);
}

INLINE Float3 float3_of_lane(Vec3 v, Ints lane)
{
    Vec3 all = vec3_permute(v, lane);
    return (Float3){all.x[0], all.y[0], all.z[0]};
}

/* Each axis is worked out as if the beam ran forwards along it, and then given its sign. */
INLINE Beam beam_about(Float4 origin, float radius, Float4 direction, float spread)
{
    Int4 sign = (Int4)direction & INT32_MIN, sides = sign >> 31 & OTHER_SIDE;
    Float4 speed = float4_times_sign(direction, sign);
    Float4 ahead = float4_times_sign(float4_of(radius), sign);
    Int4 advances = speed > 1.01f * spread;
    Float4 fast = float4_times_sign(1 / (speed + spread), sign);
    Float4 slow = float4_keep(advances, float4_times_sign(1 / (speed - spread), sign));
    Float4 never = float4_keep(~advances, float4_of(INFINITY));
    return (Beam){{vec3_of_four(fast), vec3_of_four(-(origin + ahead) * fast)},
                  {vec3_of_four(slow), vec3_of_four(never - (origin - ahead) * slow)},
                  {(uint32_t)sides[0], (uint32_t)sides[1], (uint32_t)sides[2]}};
}

INLINE Beam beam_around(Ray ray, Mask active)
{
    /* Any active lane will do, and one near the middle of the block gives the thinnest beam. */
    enum { MIDDLE = LANE_COUNT == 16 ? 5 : 1 };
    Ints lane = ints_of(mask_bits(active) >> MIDDLE & 1 ? MIDDLE : mask_first(active));
    Float3 o = float3_of_lane(ray.origin, lane), d = float3_of_lane(ray.direction, lane);
    return beam_about(float4_of_three(o), farthest_from(o, ray.origin, active), float4_of_three(d),
                      farthest_from(d, ray.direction, active) + 1e-20f);
}

/* The children that the beam meets, as bits; all of `rays` may pass through each. */
INLINE unsigned beam_test(const Beam *beam, const BvhNode *node, unsigned rays, Meeting *meeting)
{
    unsigned met = 0;
#pragma GCC unroll 4
    for (int group = 0; group < NODE_GROUPS; group++) {
        met |= mask_bits(group_test(node, group, beam->sides, beam->in, beam->out,
                                    lanes_of(INFINITY), &meeting->enter.groups[group]))
               << group * LANE_COUNT;
        meeting->rays.groups[group] = ints_of((int32_t)rays);
    }
    return met;
}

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

INLINE Vec3 group_load(const float table[3][BVH_WIDTH], int group)
{
    return (Vec3){((const Lanes *)table[0])[group], ((const Lanes *)table[1])[group],
                  ((const Lanes *)table[2])[group]};
}

/* The latest of three distances, or 0. */
INLINE Lanes latest_of(Vec3 t)
{
    return lanes_quick_max(lanes_quick_max(t.x, t.y), lanes_quick_max(t.z, lanes_of(0)));
}

INLINE Lanes soonest_of(Vec3 t)
{
    return lanes_quick_min(lanes_quick_min(t.x, t.y), t.z);
}

/* A beam along one axis, mirrored so that it runs forwards. */
typedef struct {
    Lanes origin, sign;
    Lanes fastest, slowest; /* 1/(|d| + spread) and 1/(|d| − spread) */
    Mask wavers;            /* some of its rays may run backwards */
} BeamAxis;

/* One ray, thickened: at distance t, the others are all within radius + t·spread of it on every
 * axis. Each member has the same value in all its lanes. */
typedef struct {
    BeamAxis x, y, z;
    Lanes radius;
} Beam;

INLINE BeamAxis beam_axis(Lanes origin, Lanes direction, Lanes spread)
{
    Lanes speed = lanes_abs(direction);
    return (BeamAxis){origin, lanes_with_sign(lanes_of(0), direction),
                      lanes_rough_inverse(speed + spread), lanes_rough_inverse(speed - spread),
                      lanes_at_most(speed, spread * 1.01f)};
}

INLINE Lanes farthest_from(Vec3 center, Vec3 points, Mask mask)
{
    return lanes_largest(lanes_keep(mask, vec3_largest(vec3_abs(vec3_sub(points, center)))));
}

INLINE Beam beam_around(Ray ray, Mask active)
{
    /* Any active lane will do, and one near the middle of the block gives the thinnest beam. */
    enum { MIDDLE = LANE_COUNT == 16 ? 5 : 1 };
    Ints lane = ints_of(mask_bits(active) >> MIDDLE & 1 ? MIDDLE : mask_first(active));
    Vec3 o = vec3_permute(ray.origin, lane), d = vec3_permute(ray.direction, lane);
    Lanes spread = farthest_from(d, ray.direction, active) + 1e-20f;
    return (Beam){beam_axis(o.x, d.x, spread), beam_axis(o.y, d.y, spread),
                  beam_axis(o.z, d.z, spread), farthest_from(o, ray.origin, active)};
}

INLINE void beam_cross(const BeamAxis *axis, Lanes center, Lanes half, Lanes *in, Lanes *out)
{
    Lanes way = lanes_times_sign(center - axis->origin, axis->sign);
    *in = (way - half) * axis->fastest;
    *out = lanes_select(axis->wavers, lanes_of(INFINITY), (way + half) * axis->slowest);
}

/* The children that the beam meets, as bits; all of `rays` may pass through each. */
INLINE unsigned beam_test(const Beam *beam, const BvhNode *node, unsigned rays, Meeting *meeting)
{
    unsigned met = 0;
#pragma GCC unroll 4
    for (int group = 0; group < NODE_GROUPS; group++) {
        Vec3 center = group_load(node->center, group), in, out;
        Vec3 half = vec3_add(group_load(node->half, group), vec3_all(beam->radius));
        beam_cross(&beam->x, center.x, half.x, &in.x, &out.x);
        beam_cross(&beam->y, center.y, half.y, &in.y, &out.y);
        beam_cross(&beam->z, center.z, half.z, &in.z, &out.z);
        Lanes enter = latest_of(in) * (1 - 4 * ROUGH_INVERSE_ERROR);
        met |= mask_bits(lanes_at_most(enter, soonest_of(out))) << group * LANE_COUNT;
        meeting->enter.groups[group] = enter;
        meeting->rays.groups[group] = ints_of((int32_t)rays);
    }
    return met;
}

/* Rays as the test of a box wants them. */
typedef struct {
    Vec3 origin, inverse, size; /* the last two are 1/direction and its magnitude */
    Lanes far;
} Slopes;

INLINE void slopes_set(Slopes *s, Ray ray)
{
    Vec3 d = ray.direction;
    s->origin = ray.origin;
    s->inverse = (Vec3){lanes_safe_inverse(d.x), lanes_safe_inverse(d.y), lanes_safe_inverse(d.z)};
    s->size = vec3_abs(s->inverse);
}

/* One ray in every lane. */
INLINE Slopes slopes_of_lane(const Slopes *s, unsigned lane)
{
    return (Slopes){vec3_of(vec3_lane(&s->origin, lane)), vec3_of(vec3_lane(&s->inverse, lane)),
                    vec3_of(vec3_lane(&s->size, lane)), lanes_of(s->far[lane])};
}

/* With a centre and a half-size, the signs of a ray's direction need no test. */
INLINE Mask box_test(const Slopes *s, Vec3 center, Vec3 half, Lanes *enter)
{
    Vec3 middle = vec3_mul(vec3_sub(center, s->origin), s->inverse),
         reach = vec3_mul(half, s->size);
    *enter = latest_of(vec3_sub(middle, reach)) * (1 - ROUNDING);
    return lanes_at_most(*enter, lanes_quick_min(soonest_of(vec3_add(middle, reach)), s->far));
}

/* The children that any of the rays meets, as bits. */
INLINE unsigned rays_test(const Slopes *slopes, const BvhNode *node, unsigned rays, unsigned wanted,
                          Meeting *meeting)
{
    unsigned met = 0;
    for (int group = 0; group < NODE_GROUPS; group++) {
        Vec3 center = group_load(node->center, group), half = group_load(node->half, group);
        Ints through = ints_of(0);
        Lanes first = lanes_of(INFINITY), enter;
        bool is_wanted =
            NODE_GROUPS == 1 || (wanted >> group * LANE_COUNT & ((1 << LANE_COUNT) - 1));
        for (unsigned left = is_wanted ? rays : 0; left; left &= left - 1) {
            Slopes ray = slopes_of_lane(slopes, (unsigned)__builtin_ctz(left));
            Mask meets = box_test(&ray, center, half, &enter);
            through = ints_select(meets, through | (int32_t)(left & -left), through);
            lanes_set(&first, meets, lanes_quick_min(first, enter));
        }
        met |= mask_bits(~ints_are(through, 0)) << group * LANE_COUNT;
        meeting->rays.groups[group] = through;
        meeting->enter.groups[group] = first;
    }
    return met & wanted;
}

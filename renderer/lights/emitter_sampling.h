/* Light sampling for the glowing primitives: balls by the cone that they fill, the rest by area. */
#pragma once

#include "renderer/base/sampling.h"
#include "renderer/geometry/surface_point.h"
#include "renderer/lights/emitters.h"

/* 1 − cos of the half-angle that a ball fills; 2, the whole sphere, from inside it. */
INLINE Lanes ball_drop(const Primitive *ball, Vec3 from)
{
    Vec3 to_center = vec3_sub(vec3_of(ball->ball.center), from);
    Lanes sin2 = ball->ball.radius * ball->ball.radius / vec3_dot(to_center, to_center);
    return lanes_select(lanes_less(sin2, lanes_of(1)), sin2 / (1 + lanes_sqrt(1 - sin2)),
                        lanes_of(2));
}

/* These two return the way from `from` to the point that they picked. */

INLINE Vec3 ball_sample(const Primitive *ball, Vec3 from, Square square)
{
    Lanes drop = ball_drop(ball, from);
    Mask inside = lanes_less(lanes_of(1), drop);
    Vec3 axis = vec3_select(inside, vec3_of((Float3){0, 0, 1}),
                            vec3_unit(vec3_sub(vec3_of(ball->ball.center), from)));
    Vec3 direction = frame_to_world(frame_about(axis), sample_cap(square, drop));
    Chord chord = ball_chord(ball, (Ray){from, direction});
    Lanes half = lanes_sqrt(lanes_above_zero(chord.half_squared));
    return vec3_scale(direction, chord.middle + lanes_select(inside, half, -half));
}

/* Uniform over a facet of the unit shape. */
INLINE Vec3 point_on_facet(const Primitive *p, Mask mask, Ints facet, Square s)
{
    if (p->shape != SHAPE_MESH)
        return shape_sample(p, facet, s);
    Vec3 c[3];
    gather_corners(mask, p->part->mesh, facet, c);
    return vec3_blend(sample_triangle(s), c[0], c[1], c[2]);
}

/* `pick` chooses an emitter and its facet, and `place` a point. Gives the ray from `from` to that
 * point and the hit that it would make if nothing were in the way. */
NOINLINE void emitters_sample(const Emitters *emitters, const Geometry *geometry, Mask left,
                              const Vec3 *from, const Square *pick, const Square *place, Ray *ray,
                              Hit *hit)
{
    Lanes u = pick->u;
    Ints picked = sample_table(emitters->cdf, emitters->count, &u);
    Vec3 way = vec3_one();
    *hit = (Hit){lanes_of(0), ints_of(-1), ints_of(0)};
    while (mask_any(left)) {
        int32_t index;
        Mask mask = take_alike(&left, picked, &index);
        const Emitter *emitter = &emitters->items[index];
        const Primitive *p = &geometry->primitives[emitter->primitive];
        hit->primitive = ints_select(mask, ints_of(emitter->primitive), hit->primitive);
        if (p->shape == SHAPE_BALL) {
            vec3_set(&way, mask, ball_sample(p, *from, *place));
            continue;
        }
        Lanes v = pick->v;
        Ints facet = emitter->first_facet + sample_table(emitter->cdf, emitter->facet_count, &v);
        Vec3 point = affine_point(&p->placement->to_world, point_on_facet(p, mask, facet, *place));
        vec3_set(&way, mask, vec3_sub(point, *from));
        hit->facet = ints_select(mask, facet, hit->facet);
    }
    hit->distance = vec3_length(way);
    *ray = (Ray){*from, vec3_scale(way, 1 / hit->distance)};
}

/* The density, per solid angle at the ray's origin, with which aim_at_emitter gives this hit. */
NOINLINE Lanes emitters_pdf(const Emitters *emitters, const Geometry *geometry, Mask left,
                            const Ray *ray, const Hit *hit, const Vec3 *normal)
{
    Lanes pdf = lanes_of(0);
    while (mask_any(left)) {
        int32_t id;
        Mask mask = take_alike(&left, hit->primitive, &id);
        if (emitters->of_primitive[id] < 0)
            continue;
        const Emitter *emitter = &emitters->items[emitters->of_primitive[id]];
        const Primitive *p = &geometry->primitives[id];
        if (p->shape == SHAPE_BALL) {
            lanes_set(&pdf, mask, emitter->probability / (2 * PI * ball_drop(p, ray->origin)));
            continue;
        }
        /* Unit-space area grows by |det M| / |Mᵀn|, and is seen at cos θ / distance². */
        Lanes per_area = lanes_gather(mask, emitter->pdfs, hit->facet - emitter->first_facet) *
                         vec3_length(affine_normal(&p->placement->to_world, *normal));
        lanes_set(&pdf, mask,
                  emitter->probability * per_area * hit->distance * hit->distance /
                      lanes_abs(vec3_dot(*normal, ray->direction)));
    }
    return pdf;
}

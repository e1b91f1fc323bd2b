/* The cone with a base of radius 1 at y = 0, and its apex at y = 1. */
#pragma once

#include "renderer/shapes/round.h"

static inline Facets cone_facets(const Object *object)
{
    return (Facets){round_is_open(object) ? 1 : 2,
                    {{M_SQRT1_2 * M_PI, M_PI, M_SQRT1_2 * M_PI}, {0, M_PI, 0}}};
}

static const ShapeKind cone_kind = {round_fields, round_check, round_frame, round_bounds,
                                    cone_facets};

/* x² + z² = y² about the apex, as a·t² + 2b·t + c = 0. */
INLINE Spans cone_spans(const Object *object, Ray ray)
{
    Span height = span_of_slab(ray.origin.y, ray.direction.y, 0, 1, FACET_BASE, FACET_SIDE);
    ray.origin.y -= 1;
    Vec3 d = ray.direction;
    Lanes middle = -vec3_dot(ray.origin, d) / vec3_dot(d, d);
    Vec3 o = ray_at(ray, middle);
    Lanes a = d.x * d.x + d.z * d.z - d.y * d.y, b = o.x * d.x + o.z * d.z - o.y * d.y;
    Lanes c = o.x * o.x + o.z * o.z - o.y * o.y;

    /* A ray steeper than the side always meets the double cone, once on each half. */
    Mask steep = lanes_negative(a);
    Lanes discriminant = b * b - a * c;
    discriminant = lanes_select(steep, lanes_above_zero(discriminant), discriminant);
    Lanes q = -(b + lanes_with_sign(lanes_sqrt(discriminant), b));
    Lanes r0 = q / a, r1 = lanes_select(lanes_equal(q, lanes_of(0)), q, c / q);
    Lanes first = middle + lanes_min(r0, r1), last = middle + lanes_max(r0, r1);

    Mask rising = lanes_positive(d.y);
    Span side = {first, last, ints_of(FACET_SIDE), ints_of(FACET_SIDE)};
    lanes_set(&side.enter, steep, lanes_select(rising, lanes_of(-INFINITY), last));
    lanes_set(&side.leave, steep, lanes_select(rising, first, lanes_of(INFINITY)));
    return (Spans){{span_overlap(side, height)}, 1, round_is_open(object)};
}

INLINE Vec3 cone_normal(const Object *object, Vec3 *p, Ints facet)
{
    (void)object;
    return round_normal(p, facet, true);
}

INLINE Uv cone_uv(const Object *object, Vec3 p, Ints facet)
{
    (void)object;
    return round_uv(p, facet);
}

INLINE Vec3 cone_sample(const Object *object, Ints facet, Square s)
{
    (void)object;
    return round_sample(facet, s, true);
}

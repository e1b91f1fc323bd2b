/* The cylinder of radius 1, from y = 0 to y = 1. */
#pragma once

#include "renderer/shapes/round.h"

static inline Facets cylinder_facets(const Object *object)
{
    return (Facets){round_is_open(object) ? 1 : 3,
                    {{M_SQRT2 * M_PI, 0, M_SQRT2 * M_PI}, {0, M_PI, 0}, {0, M_PI, 0}}};
}

static const ShapeKind cylinder_kind = {round_fields, round_check, round_frame, round_bounds,
                                        cylinder_facets};

INLINE Spans cylinder_spans(const Object *object, Ray ray)
{
    Span height = span_of_slab(ray.origin.y, ray.direction.y, 0, 1, FACET_BASE, FACET_TOP);
    ray.origin.y = ray.direction.y = lanes_of(0);
    return (Spans){{span_overlap(span_of_ball(ray), height)}, 1, round_is_open(object)};
}

INLINE Vec3 cylinder_normal(const Object *object, Vec3 *p, Ints facet)
{
    (void)object;
    return round_normal(p, facet, false);
}

INLINE Uv cylinder_uv(const Object *object, Vec3 p, Ints facet)
{
    (void)object;
    return round_uv(p, facet);
}

INLINE Vec3 cylinder_sample(const Object *object, Ints facet, Square s)
{
    (void)object;
    return round_sample(facet, s, false);
}

/* The intervals along a ray that lie inside a solid. */
#pragma once

#include "renderer/geometry/ray.h"

/* The facets of a cylinder or a cone. A shape in one piece has only the first. */
enum { FACET_SIDE, FACET_BASE, FACET_TOP };

/* One interval of distances; empty unless enter ≤ leave. */
typedef struct {
    Lanes enter, leave;
    Ints enter_facet, leave_facet;
} Span;

INLINE Span span_about(Lanes middle, Lanes half)
{
    return (Span){middle - half, middle + half, ints_of(FACET_SIDE), ints_of(FACET_SIDE)};
}

/* Where o + t·d lies between `low` and `high`. */
INLINE Span span_of_slab(Lanes o, Lanes d, float low, float high, int low_facet, int high_facet)
{
    Lanes inverse = lanes_safe_inverse(d), a = (low - o) * inverse, b = (high - o) * inverse;
    Mask rising = lanes_positive(inverse);
    return (Span){lanes_min(a, b), lanes_max(a, b),
                  ints_select(rising, ints_of(low_facet), ints_of(high_facet)),
                  ints_select(rising, ints_of(high_facet), ints_of(low_facet))};
}

/* |o + t·d| ≤ 1. It is solved from the ray's closest approach to the centre, not from its origin,
 * so that a small, distant shape keeps its precision. */
INLINE Span span_of_ball(Ray ray)
{
    Lanes inverse = 1 / lanes_max(vec3_dot(ray.direction, ray.direction), lanes_of(1e-36f));
    Lanes middle = -vec3_dot(ray.origin, ray.direction) * inverse;
    Vec3 miss = ray_at(ray, middle);
    return span_about(middle, lanes_sqrt((1 - vec3_dot(miss, miss)) * inverse));
}

/* A NaN in `a`, which is how a quadratic misses, stays. */
INLINE Span span_overlap(Span a, Span b)
{
    Mask later = lanes_less(a.enter, b.enter), sooner = lanes_less(b.leave, a.leave);
    return (Span){lanes_select(later, b.enter, a.enter), lanes_select(sooner, b.leave, a.leave),
                  ints_select(later, b.enter_facet, a.enter_facet),
                  ints_select(sooner, b.leave_facet, a.leave_facet)};
}

enum { MOST_SPANS = 2 };

typedef struct {
    Span items[MOST_SPANS];
    int count;
    bool is_open; /* the solid has no surface but FACET_SIDE */
} Spans;

/* Offers the span's first end that is ahead; an open shape has only its side. */
INLINE void span_offer(Search *search, Goal goal, Mask mask, Span span, int32_t id, bool open)
{
    Mask enters = lanes_less(search->near, span.enter);
    mask &= lanes_at_most(span.enter, span.leave);
    if (open) {
        enters &= ints_are(span.enter_facet, FACET_SIDE);
        mask &= enters | ints_are(span.leave_facet, FACET_SIDE);
    }
    search_offer(search, goal, mask, lanes_select(enters, span.enter, span.leave), id,
                 ints_select(enters, span.enter_facet, span.leave_facet));
}

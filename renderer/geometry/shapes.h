/* Where rays meet each shape but the mesh.
 *
 * Every quadratic is solved from the ray's closest approach to the shape, not from its origin, so
 * a small, distant shape keeps its precision. */
#pragma once

#include "renderer/geometry/primitive.h"
#include "renderer/geometry/ray.h"

/* The stretch of a ray that lies inside a convex solid; empty unless enter ≤ leave. */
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

/* A NaN in `a`, which is how a quadratic misses, stays. */
INLINE Span span_overlap(Span a, Span b)
{
    Mask later = lanes_less(a.enter, b.enter), sooner = lanes_less(b.leave, a.leave);
    return (Span){lanes_select(later, b.enter, a.enter), lanes_select(sooner, b.leave, a.leave),
                  ints_select(later, b.enter_facet, a.enter_facet),
                  ints_select(sooner, b.leave_facet, a.leave_facet)};
}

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

/* The distance to a ray's closest approach to a ball's centre, and the square of half its chord. */
typedef struct {
    Lanes middle, half_squared;
} Chord;

INLINE Chord ball_chord(const Primitive *ball, Ray ray)
{
    Vec3 to_center = vec3_sub(vec3_of(ball->ball.center), ray.origin);
    Lanes middle = vec3_dot(to_center, ray.direction);
    Vec3 miss = vec3_sub(to_center, vec3_scale(ray.direction, middle));
    return (Chord){middle, ball->ball.radius * ball->ball.radius - vec3_dot(miss, miss)};
}

INLINE void ball_intersect(Search *search, Goal goal, Mask mask, const Primitive *ball, int32_t id)
{
    Chord chord = ball_chord(ball, search->ray);
    if (goal == FIND_NEAREST) {
        span_offer(search, goal, mask, span_about(chord.middle, lanes_sqrt(chord.half_squared)), id,
                   false);
        return;
    }
    /* No root is needed: a segment crosses the surface if just one end is inside, or if both are
     * outside and the chord lies between them. */
    Lanes before = chord.middle - search->near, after = search->hit.distance - chord.middle;
    Mask starts_inside = lanes_less(before * before, chord.half_squared);
    Mask ends_inside = lanes_less(after * after, chord.half_squared);
    Mask passes = lanes_positive(chord.half_squared) & lanes_positive(lanes_min(before, after));
    search->active &= ~(mask & ((starts_inside ^ ends_inside) | (passes & ~starts_inside)));
}

/* How far behind a flat shape's plane the points are. */
INLINE Lanes flat_depth(const Primitive *flat, Vec3 points)
{
    return flat->flat.offset - vec3_dot(vec3_of(flat->flat.normal), points);
}

INLINE Lanes flat_distance(const Primitive *flat, Ray ray)
{
    return flat_depth(flat, ray.origin) / vec3_dot(vec3_of(flat->flat.normal), ray.direction);
}

/* A quad's edges are widened by the hit's error, so that quads that meet leave no crack. */
INLINE Mask quad_spans(const Affine *to_unit, int row, Lanes coordinate, Vec3 error)
{
    Lanes slack = vec3_dot(vec3_abs(affine_row_vector(to_unit, row)), error);
    return lanes_at_most(lanes_abs(coordinate - 0.5f), 0.5f + slack);
}

INLINE void patch_intersect(Search *search, Goal goal, Mask mask, const Primitive *patch,
                            int32_t id)
{
    Lanes t = flat_distance(patch, search->ray);
    mask &= lanes_less(search->near, t) & lanes_at_most(t, search->hit.distance);
    if (!mask_any(mask))
        return;
    const Affine *to_unit = &patch->placement->to_unit;
    Vec3 point = ray_at(search->ray, t), p = affine_point(to_unit, point);
    if (patch->shape == SHAPE_DISC) {
        mask &= lanes_at_most(p.x * p.x + p.z * p.z, lanes_of(1));
    } else {
        Vec3 error = vec3_scale(vec3_add(vec3_abs(point), vec3_abs(search->ray.origin)),
                                lanes_of(ROUNDING / 2));
        mask &= quad_spans(to_unit, 0, p.x, error) & quad_spans(to_unit, 2, -p.z, error);
    }
    search_offer(search, goal, mask, t, id, ints_of(0));
}

/* |o + t·d| = 1 */
INLINE Span sphere_span(Ray ray)
{
    Lanes inverse = 1 / lanes_max(vec3_dot(ray.direction, ray.direction), lanes_of(1e-36f));
    Lanes middle = -vec3_dot(ray.origin, ray.direction) * inverse;
    Vec3 miss = ray_at(ray, middle);
    return span_about(middle, lanes_sqrt((1 - vec3_dot(miss, miss)) * inverse));
}

INLINE Span box_span(Ray ray)
{
    Vec3 o = ray.origin, d = ray.direction;
    return span_overlap(
        span_overlap(span_of_slab(o.x, d.x, -1, 1, 0, 0), span_of_slab(o.y, d.y, -1, 1, 1, 1)),
        span_of_slab(o.z, d.z, -1, 1, 2, 2));
}

INLINE Span cylinder_span(Ray ray)
{
    Span height = span_of_slab(ray.origin.y, ray.direction.y, 0, 1, FACET_BASE, FACET_TOP);
    ray.origin.y = ray.direction.y = lanes_of(0);
    return span_overlap(sphere_span(ray), height);
}

/* x² + z² = y² about the apex, as a·t² + 2b·t + c = 0. */
INLINE Span cone_span(Ray ray)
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
    return span_overlap(side, height);
}

INLINE void solid_intersect(Search *search, Goal goal, Mask mask, const Primitive *solid,
                            int32_t id)
{
    Ray ray = ray_transform(search->ray, &solid->placement->to_unit);
    Span span = solid->shape == SHAPE_SPHERE     ? sphere_span(ray)
                : solid->shape == SHAPE_BOX      ? box_span(ray)
                : solid->shape == SHAPE_CYLINDER ? cylinder_span(ray)
                                                 : cone_span(ray);
    span_offer(search, goal, mask, span, id, solid->open);
}

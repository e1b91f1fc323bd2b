/* From a primitive to the function of its shape. */
#pragma once

#include "renderer/shapes/box.h"
#include "renderer/shapes/cone.h"
#include "renderer/shapes/cylinder.h"
#include "renderer/shapes/disc.h"
#include "renderer/shapes/plane.h"
#include "renderer/shapes/quad.h"
#include "renderer/shapes/sphere.h"
#include "renderer/shapes/torus.h"

/* How far behind a flat shape's plane the points are. */
INLINE Lanes flat_depth(const Primitive *flat, Vec3 points)
{
    return flat->flat.offset - vec3_dot(vec3_of(flat->flat.normal), points);
}

INLINE Lanes flat_distance(const Primitive *flat, Ray ray)
{
    return flat_depth(flat, ray.origin) / vec3_dot(vec3_of(flat->flat.normal), ray.direction);
}

INLINE Mask flat_contains(const Primitive *primitive, Vec3 p, Vec3 error)
{
#define CASE(number, NAME, name) \
    case number:                 \
        return name##_contains(p, error);
    switch (primitive->shape) {
        SHAPES(KIND_SKIP, CASE)
    }
#undef CASE
    __builtin_unreachable();
}

INLINE Vec3 solid_normal(const Primitive *primitive, Vec3 *p, Ints facet)
{
#define CASE(number, NAME, name) \
    case number:                 \
        return name##_normal(primitive->object, p, facet);
    switch (primitive->shape) {
        SHAPES(CASE, KIND_SKIP)
    }
#undef CASE
    __builtin_unreachable();
}

INLINE Uv shape_uv(const Primitive *primitive, Vec3 p, Ints facet)
{
#define CASE(number, NAME, name) \
    case number:                 \
        return name##_uv(primitive->object, p, facet);
    switch (primitive->shape) {
        SHAPES(CASE, CASE)
    }
#undef CASE
    __builtin_unreachable();
}

INLINE Vec3 shape_sample(const Primitive *primitive, Ints facet, Square s)
{
#define CASE(number, NAME, name) \
    case number:                 \
        return name##_sample(primitive->object, facet, s);
    switch (primitive->shape) {
        SHAPES(CASE, CASE)
    }
#undef CASE
    __builtin_unreachable();
}

INLINE Spans solid_spans(const Primitive *primitive, Ray ray)
{
#define CASE(number, NAME, name) \
    case number:                 \
        return name##_spans(primitive->object, ray);
    switch (primitive->shape) {
        SHAPES(CASE, KIND_SKIP)
    }
#undef CASE
    __builtin_unreachable();
}

INLINE void flat_intersect(Search *search, Goal goal, Mask mask, const Primitive *flat, int32_t id)
{
    Lanes t = flat_distance(flat, search->ray);
    mask &= lanes_less(search->near, t) & lanes_at_most(t, search->hit.distance);
    if (!mask_any(mask))
        return;
    const Affine *to_unit = &flat->placement->to_unit;
    Vec3 point = ray_at(search->ray, t);
    Vec3 error =
        vec3_scale(vec3_add(vec3_abs(point), vec3_abs(search->ray.origin)), lanes_of(ROUNDING / 2));
    mask &= flat_contains(flat, affine_point(to_unit, point), affine_error(to_unit, error));
    search_offer(search, goal, mask, t, id, ints_of(0));
}

INLINE void solid_intersect(Search *search, Goal goal, Mask mask, const Primitive *solid,
                            int32_t id)
{
    Spans spans = solid_spans(solid, ray_transform(search->ray, &solid->placement->to_unit));
    _Static_assert(MOST_SPANS == 2, "written out, so that the spans stay in registers");
    span_offer(search, goal, mask, spans.items[0], id, spans.is_open);
    if (spans.count > 1)
        span_offer(search, goal, mask, spans.items[1], id, spans.is_open);
}

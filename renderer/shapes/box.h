/* The cube from −1 to 1. Its facets are the axes 0, 1 and 2, each with its two faces. */
#pragma once

#include "renderer/shapes/shape.h"

typedef struct {
    Vector min, max;
} BoxShape;

static const Field box_fields[] = {
    {SHAPE_FIELD(BoxShape, min, vector, "its lowest corner"), .preset = {-0.5, -0.5, -0.5}},
    {SHAPE_FIELD(BoxShape, max, vector, "its highest corner"), .preset = {0.5, 0.5, 0.5}},
    {0},
};

static inline bool box_check(Reader *reader, Object *object)
{
    const BoxShape *b = shape_of(object);
    return (b->min.x < b->max.x && b->min.y < b->max.y && b->min.z < b->max.z) ||
           reader_fail(reader, "max", "must be more than \"min\" on every axis");
}

static inline Matrix box_frame(const Object *object)
{
    const BoxShape *b = shape_of(object);
    return stretched_frame(vector_scale(vector_sub(b->max, b->min), 0.5),
                           vector_scale(vector_add(b->max, b->min), 0.5));
}

static inline Facets box_facets(const Object *object)
{
    (void)object;
    return (Facets){3, {{8, 0, 0}, {0, 8, 0}, {0, 0, 8}}};
}

static const ShapeKind box_kind = {box_fields, box_check, box_frame, unit_cube, box_facets};

INLINE Spans box_spans(const Object *object, Ray ray)
{
    (void)object;
    Vec3 o = ray.origin, d = ray.direction;
    Span xy =
        span_overlap(span_of_slab(o.x, d.x, -1, 1, 0, 0), span_of_slab(o.y, d.y, -1, 1, 1, 1));
    return (Spans){{span_overlap(xy, span_of_slab(o.z, d.z, -1, 1, 2, 2))}, .count = 1};
}

INLINE Vec3 box_normal(const Object *object, Vec3 *p, Ints axis)
{
    (void)object;
    Lanes one = lanes_of(1);
    Vec3 n = {lanes_mask(ints_are(axis, 0), lanes_with_sign(one, p->x)),
              lanes_mask(ints_are(axis, 1), lanes_with_sign(one, p->y)),
              lanes_mask(ints_are(axis, 2), lanes_with_sign(one, p->z))};
    *p = vec3_clamp(vec3_add(*p, n), -1, 1);
    return n;
}

/* On a face, the coordinate across it is ±1, which turns the far faces round. */
INLINE Uv box_uv(const Object *object, Vec3 p, Ints axis)
{
    (void)object;
    return uv_select(
        ints_are(axis, 0), uv_centered(-p.x * p.z, p.y),
        uv_select(ints_are(axis, 1), uv_centered(p.x, -p.y * p.z), uv_centered(p.z * p.x, p.y)));
}

/* The two faces across an axis take half of u each. */
INLINE Vec3 box_sample(const Object *object, Ints axis, Square s)
{
    (void)object;
    Lanes half = lanes_floor(2 * s.u), across = 2 * half - 1;
    Lanes a = 2 * (2 * s.u - half) - 1, b = 2 * s.v - 1;
    return vec3_select(ints_are(axis, 0), (Vec3){across, a, b},
                       vec3_select(ints_are(axis, 1), (Vec3){a, across, b}, (Vec3){a, b, across}));
}

/* The square with x and −z from 0 to 1. */
#pragma once

#include "renderer/shapes/shape.h"

typedef struct {
    Vector corner, u, v;
} Quad;

static const Field quad_fields[] = {
    {SHAPE_FIELD(Quad, corner, vector, "where its two edges start"), .flags = REQUIRED},
    {SHAPE_FIELD(Quad, u, direction, "one edge; the front is u × v"), .flags = REQUIRED},
    {SHAPE_FIELD(Quad, v, direction, "the other edge"), .flags = REQUIRED},
    {0},
};

static inline bool quad_check(Reader *reader, Object *object)
{
    const Quad *q = shape_of(object);
    return !vector_is_parallel(q->u, q->v) ||
           reader_fail(reader, "v", "is parallel to \"u\", so the quad has no area");
}

static inline Matrix quad_frame(const Object *object)
{
    const Quad *q = shape_of(object);
    return matrix_from_axes(q->u, vector_unit(vector_cross(q->u, q->v)), vector_scale(q->v, -1),
                            q->corner);
}

static inline Bounds quad_bounds(const Object *object)
{
    (void)object;
    return (Bounds){{0, 0, -1}, {1, 0, 0}};
}

static inline Facets quad_facets(const Object *object)
{
    (void)object;
    return (Facets){1, {{0, 1, 0}}};
}

static const ShapeKind quad_kind = {quad_fields, quad_check, quad_frame, quad_bounds, quad_facets};

/* The edges are widened by the error, so that quads that meet leave no crack. */
INLINE Mask quad_contains(Vec3 p, Vec3 error)
{
    return lanes_at_most(lanes_abs(p.x - 0.5f), 0.5f + error.x) &
           lanes_at_most(lanes_abs(-p.z - 0.5f), 0.5f + error.z);
}

INLINE Uv quad_uv(const Object *object, Vec3 p, Ints facet)
{
    (void)object, (void)facet;
    return (Uv){p.x, -p.z};
}

INLINE Vec3 quad_sample(const Object *object, Ints facet, Square s)
{
    (void)object, (void)facet;
    return (Vec3){s.u, lanes_of(0), -s.v};
}

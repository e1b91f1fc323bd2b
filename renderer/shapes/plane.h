/* The whole plane y = 0. */
#pragma once

#include "renderer/shapes/shape.h"

typedef struct {
    Vector point, normal;
} Plane;

static const Field plane_fields[] = {
    {SHAPE_FIELD(Plane, point, vector, "any point on it")},
    {SHAPE_FIELD(Plane, normal, direction, "the way its front faces"), .symbol = "N",
     .preset = {0, 1, 0}},
    {0},
};

static inline Matrix plane_frame(const Object *object)
{
    const Plane *p = shape_of(object);
    return upright_frame(p->normal, 1, 1, p->point);
}

static const ShapeKind plane_kind = {plane_fields, NULL, plane_frame, NULL, NULL};

INLINE Mask plane_contains(Vec3 p, Vec3 error)
{
    (void)p, (void)error;
    return mask_of(true);
}

INLINE Uv plane_uv(const Object *object, Vec3 p, Ints facet)
{
    (void)object, (void)facet;
    return (Uv){p.x, -p.z};
}

/* With no facets, it is never sampled. */
INLINE Vec3 plane_sample(const Object *object, Ints facet, Square s)
{
    (void)object, (void)facet;
    (void)s;
    return vec3_zero();
}

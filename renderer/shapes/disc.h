/* The disc of radius 1. */
#pragma once

#include "renderer/shapes/shape.h"

typedef struct {
    Vector center, normal;
    double radius;
} Disc;

static const Field disc_fields[] = {
    {SHAPE_FIELD(Disc, center, vector, "its centre")},
    {SHAPE_FIELD(Disc, normal, direction, "the way its front faces"), .symbol = "N",
     .preset = {0, 1, 0}},
    {SHAPE_FIELD(Disc, radius, number, "from its centre to its edge"), .flags = POSITIVE,
     .preset = {1}, .slider = {0.05, 3}},
    {0},
};

static inline Matrix disc_frame(const Object *object)
{
    const Disc *d = shape_of(object);
    return upright_frame(d->normal, d->radius, d->radius, d->center);
}

static inline Bounds disc_bounds(const Object *object)
{
    (void)object;
    return (Bounds){{-1, 0, -1}, {1, 0, 1}};
}

static inline Facets disc_facets(const Object *object)
{
    (void)object;
    return (Facets){1, {{0, M_PI, 0}}};
}

static const ShapeKind disc_kind = {disc_fields, NULL, disc_frame, disc_bounds, disc_facets};

INLINE Mask disc_contains(Vec3 p, Vec3 error)
{
    (void)error;
    return lanes_at_most(p.x * p.x + p.z * p.z, lanes_of(1));
}

INLINE Uv disc_uv(const Object *object, Vec3 p, Ints facet)
{
    (void)object, (void)facet;
    return uv_centered(p.x, -p.z);
}

INLINE Vec3 disc_sample(const Object *object, Ints facet, Square s)
{
    (void)object, (void)facet;
    Lanes radius = lanes_sqrt(s.u);
    Circle around = lanes_circle(s.v);
    return (Vec3){radius * around.cos, lanes_of(0), radius * around.sin};
}

/* The sphere of radius 1. */
#pragma once

#include "renderer/shapes/shape.h"

typedef struct {
    Vector center;
    double radius;
} Sphere;

static const Field sphere_fields[] = {
    {SHAPE_FIELD(Sphere, center, vector, "its centre")},
    {SHAPE_FIELD(Sphere, radius, number, "from its centre to its edge"), .flags = POSITIVE,
     .preset = {1}, .slider = {0.05, 3}},
    {FIELD(Object, segments, integer, "makes it a mesh with this many faces around"),
     .flags = OPTIONAL | AT_LEAST, .least = 3, .slider = {3, 64}},
    {SHADING_FIELD},
    {0},
};

static inline bool sphere_check(Reader *reader, Object *sphere)
{
    if (sphere->shading == SHADING_AUTO)
        sphere->shading = SHADING_SMOOTH;
    if (sphere->segments)
        return count_triangles(reader, "segments",
                               2.0 * sphere->segments * (sphere_rings(sphere->segments) - 1));
    if (sphere->shading != SHADING_SMOOTH)
        reader_warn(reader, "shading", "a true sphere has no faces to shade; give it \"segments\"");
    return true;
}

static inline Matrix sphere_frame(const Object *object)
{
    const Sphere *s = shape_of(object);
    return stretched_frame((Vector){s->radius, s->radius, s->radius}, s->center);
}

static inline Facets sphere_facets(const Object *object)
{
    (void)object;
    return (Facets){1, {vector_scale(vector_unit((Vector){1, 1, 1}), 4 * M_PI)}};
}

static const ShapeKind sphere_kind = {sphere_fields, sphere_check, sphere_frame, unit_cube,
                                      sphere_facets};

INLINE Spans sphere_spans(const Object *object, Ray ray)
{
    (void)object;
    return (Spans){{span_of_ball(ray)}, .count = 1};
}

INLINE Vec3 sphere_normal(const Object *object, Vec3 *p, Ints facet)
{
    (void)object, (void)facet;
    return *p = vec3_unit(*p);
}

INLINE Uv sphere_uv(const Object *object, Vec3 p, Ints facet)
{
    (void)object, (void)facet;
    return (Uv){longitude_of(p), 0.5f + lanes_atan2(p.y, lanes_sqrt(p.x * p.x + p.z * p.z)) / PI};
}

INLINE Vec3 sphere_sample(const Object *object, Ints facet, Square s)
{
    (void)object, (void)facet;
    return sample_cap(s, lanes_of(2));
}

/* What a shape must have. Each is described once, as a unit shape near the origin, and a matrix
 * carries it to its place. Its surface is made of one or more facets, such as a side and two caps.
 *
 * The file of a shape called NAME defines `NAME_kind`, and these functions on packets of points and
 * rays in the unit shape's space:
 *
 *     Uv NAME_uv(const Object *, Vec3 p, Ints facet)         texture coordinates
 *     Vec3 NAME_sample(const Object *, Ints facet, Square)   a point, uniform over the facet
 *
 * A SOLID also has:
 *
 *     Spans NAME_spans(const Object *, Ray)                  where the ray is inside it
 *     Vec3 NAME_normal(const Object *, Vec3 *p, Ints facet)  also moves p onto the surface
 *
 * The ray's direction is not a unit vector there. A FLAT shape lies in y = 0, faces +y, and has:
 *
 *     Mask NAME_contains(Vec3 p, Vec3 error)                 p may be off by `error`
 *
 * The pdf of a sample follows from the facets' areas, in lights/emitters.c. */
#pragma once

#include "renderer/base/sampling.h"
#include "renderer/geometry/primitive.h"
#include "renderer/scene/field.h"
#include "renderer/shapes/kind.h"
#include "renderer/shapes/span.h"

#define SHAPE_FIELD(Struct, member, kind, what) OWN_FIELD(Object, Struct, member, kind, what)

static inline const void *shape_of(const Object *object)
{
    return object->own;
}

static inline Bounds unit_cube(const Object *object)
{
    (void)object;
    return (Bounds){{-1, -1, -1}, {1, 1, 1}};
}

static inline Matrix stretched_frame(Vector half, Vector center)
{
    return matrix_from_axes((Vector){half.x, 0, 0}, (Vector){0, half.y, 0}, (Vector){0, 0, half.z},
                            center);
}

typedef struct {
    Lanes u, v;
} Uv;

/* From −1…1 to 0…1. */
INLINE Uv uv_centered(Lanes x, Lanes y)
{
    return (Uv){0.5f + 0.5f * x, 0.5f + 0.5f * y};
}

INLINE Uv uv_select(Mask mask, Uv yes, Uv no)
{
    return (Uv){lanes_select(mask, yes.u, no.u), lanes_select(mask, yes.v, no.v)};
}

INLINE Lanes longitude_of(Vec3 p)
{
    return lanes_fraction(lanes_atan2(p.z, p.x) * (-0.5f / PI));
}

/* Where a hit lies for the purposes of a texture. */
#pragma once

#include "renderer/geometry/surface_point.h"

typedef struct {
    Vec3 point; /* in the object's own space */
    Lanes u, v;
} Mapping;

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

INLINE Uv sphere_uv(Vec3 p)
{
    return (Uv){longitude_of(p), 0.5f + lanes_atan2(p.y, lanes_sqrt(p.x * p.x + p.z * p.z)) / PI};
}

/* On a face, the coordinate across it is ±1, which turns the far faces round. */
INLINE Uv box_uv(Vec3 p, Ints axis)
{
    return uv_select(
        ints_are(axis, 0), uv_centered(-p.x * p.z, p.y),
        uv_select(ints_are(axis, 1), uv_centered(p.x, -p.y * p.z), uv_centered(p.z * p.x, p.y)));
}

INLINE Uv round_uv(Vec3 p, Ints facet)
{
    return uv_select(ints_are(facet, FACET_SIDE), (Uv){longitude_of(p), p.y},
                     uv_centered(p.x, lanes_select(ints_are(facet, FACET_TOP), -p.z, p.z)));
}

/* Without uvs, each triangle has the corners (0, 0), (1, 0) and (0, 1). */
INLINE Uv mesh_uv(Mask mask, const Mesh *mesh, Ints triangle, Vec3 weights)
{
    if (!mesh->uvs)
        return (Uv){weights.y, weights.z};
    Uv uv = {lanes_of(0), lanes_of(0)};
    const Lanes w[] = {weights.x, weights.y, weights.z};
    for (int i = 0; i < 3; i++) {
        Ints entry = 2 * corner_entry(mask, mesh, mesh->uv_indices, triangle, i);
        uv.u += w[i] * lanes_gather(mask, mesh->uvs, entry);
        uv.v += w[i] * lanes_gather(mask, mesh->uvs + 1, entry);
    }
    return uv;
}

INLINE Uv shape_uv(Mask mask, const Primitive *primitive, Vec3 p, Ints facet, Vec3 weights)
{
    switch (primitive->shape) {
    case SHAPE_PLANE:
    case SHAPE_QUAD:
        return (Uv){p.x, -p.z};
    case SHAPE_DISC:
        return uv_centered(p.x, -p.z);
    case SHAPE_SPHERE:
        return sphere_uv(p);
    case SHAPE_BOX:
        return box_uv(p, facet);
    case SHAPE_MESH:
        return mesh_uv(mask, primitive->part->mesh, facet, weights);
    default:
        return round_uv(p, facet);
    }
}

/* For lanes whose primitives are textured, and so have a Placement. */
NOINLINE void mapping_find(const Geometry *geometry, Mask left, const Hit *hit,
                           const SurfacePoint *sp, bool wants_uv, Mapping *mapping)
{
    *mapping = (Mapping){0};
    while (mask_any(left)) {
        int32_t id;
        Mask mask = take_alike(&left, hit->primitive, &id);
        const Primitive *primitive = &geometry->primitives[id];
        Vec3 p = sp->local;
        if (shape_is_flat(primitive->shape)) {
            p = affine_point(&primitive->placement->to_unit, sp->point);
            p.y = lanes_of(0);
        }
        vec3_set(&mapping->point, mask, affine_point(&primitive->placement->to_object, p));
        if (wants_uv) {
            Uv uv = shape_uv(mask, primitive, p, hit->facet, sp->weights);
            lanes_set(&mapping->u, mask, uv.u);
            lanes_set(&mapping->v, mask, uv.v);
        }
    }
}

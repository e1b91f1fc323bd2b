/* Where a hit lies for the purposes of a texture. */
#pragma once

#include "renderer/geometry/surface_point.h"

typedef struct {
    Vec3 point; /* in the object's own space */
    Lanes u, v;
} Mapping;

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
            Uv uv = primitive->shape == SHAPE_MESH
                        ? mesh_uv(mask, primitive->part->mesh, hit->facet, sp->weights)
                        : shape_uv(primitive, p, hit->facet);
            lanes_set(&mapping->u, mask, uv.u);
            lanes_set(&mapping->v, mask, uv.v);
        }
    }
}

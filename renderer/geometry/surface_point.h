/* The surface at a hit: its point, its normals, and how far off the point may be.
 *
 * origin + t·direction errs in proportion to t, so each point is put back onto its shape. What
 * error remains comes from the size of the shape's own numbers, and is bounded along the normal
 * axis by axis: a floor a mile wide still has a hair-thin error in height. */
#pragma once

#include "renderer/geometry/intersect.h"

/* Only the lanes that hit mean anything. */
typedef struct {
    Vec3 point;
    Vec3 geometric, normal; /* unit, and outward: the true one, and the one to shade with */
    Lanes error;            /* along the geometric normal */
    Ints material;
    Vec3 local;   /* in the unit shape's space; only for solids and meshes */
    Vec3 weights; /* of a triangle's corners */
    Mask gouraud; /* the lanes that have the next two */
    Vec3 corners[3], corner_normals[3];
} SurfacePoint;

INLINE void surface_point_set(SurfacePoint *sp, Mask mask, Vec3 point, Vec3 normal, Lanes error)
{
    vec3_set(&sp->point, mask, point);
    vec3_set(&sp->geometric, mask, normal);
    vec3_set(&sp->normal, mask, normal);
    lanes_set(&sp->error, mask, error);
}

INLINE void ball_surface_point(SurfacePoint *sp, Mask mask, Vec3 rough, Vec3 center, Lanes radius)
{
    Vec3 n = vec3_unit(vec3_sub(rough, center));
    surface_point_set(sp, mask, vec3_mul_add(n, radius, center), n,
                      ROUNDING / 8 * (vec3_dot(vec3_abs(n), vec3_abs(center)) + 3 * radius));
}

INLINE void flat_surface_point(SurfacePoint *sp, Mask mask, Vec3 rough, const Primitive *flat)
{
    Vec3 n = vec3_of(flat->flat.normal);
    Vec3 point = vec3_mul_add(n, flat_depth(flat, rough), rough);
    surface_point_set(sp, mask, point, n, ROUNDING * vec3_dot(vec3_abs(n), vec3_abs(point)));
}

/* From a point and normal in unit space. `size` bounds, axis by axis, the shape's own numbers. */
INLINE void placed_surface_point(SurfacePoint *sp, Mask mask, const Placement *placement,
                                 Vec3 local, Vec3 normal, Vec3 size)
{
    const Affine *to_unit = &placement->to_unit;
    Vec3 point = affine_point(&placement->to_world, local), n = affine_normal(to_unit, normal);
    Lanes scale = 1 / vec3_length(n);

    /* A new ray errs by this much on its way back into unit space. */
    Vec3 world_size = vec3_add(vec3_abs(point), vec3_abs(affine_offset(&placement->to_world)));
    size = vec3_add(size, affine_error(to_unit, world_size));
    surface_point_set(sp, mask, point, vec3_scale(n, scale),
                      ROUNDING / 2 * vec3_dot(vec3_abs(normal), size) * scale);
    vec3_set(&sp->local, mask, local);
}

NOINLINE void solid_surface_point(SurfacePoint *sp, Mask mask, const Ray *ray, const Hit *hit,
                                  const Primitive *solid)
{
    Vec3 p = ray_at(ray_transform(*ray, &solid->placement->to_unit), hit->distance);
    Vec3 n = solid_normal(solid, &p, hit->facet);
    placed_surface_point(sp, mask, solid->placement, p, n, vec3_one());
}

/* The entry in one of a mesh's tables for this corner of each lane's triangle. */
INLINE Ints corner_entry(Mask mask, const Mesh *mesh, const uint32_t *indices, Ints triangle,
                         int corner)
{
    return ints_gather(mask, (indices ? indices : mesh->position_indices) + corner, 3 * triangle);
}

INLINE void gather_corners(Mask mask, const Mesh *mesh, Ints triangle, Vec3 corners[3])
{
    for (int i = 0; i < 3; i++)
        corners[i] =
            vec3_gather(mask, mesh->positions, corner_entry(mask, mesh, NULL, triangle, i));
}

/* A normal that is zero gives way to the face's. */
INLINE Vec3 world_normal(const SurfacePoint *sp, const Placement *placement, Vec3 normal)
{
    Vec3 n = affine_normal(&placement->to_unit, normal);
    Lanes length = vec3_length(n);
    return vec3_select(lanes_positive(length), vec3_scale(n, 1 / length), sp->geometric);
}

INLINE void shade_between_corners(SurfacePoint *sp, Mask mask, Ints triangle,
                                  const Primitive *primitive, const Vec3 corners[3])
{
    const Mesh *mesh = primitive->part->mesh;
    const Placement *placement = primitive->placement;
    Vec3 n[3];
    for (int i = 0; i < 3; i++)
        n[i] = vec3_gather(mask, mesh->normals,
                           corner_entry(mask, mesh, mesh->normal_indices, triangle, i));
    vec3_set(&sp->normal, mask,
             world_normal(sp, placement, vec3_blend(sp->weights, n[0], n[1], n[2])));
    if (primitive->shading != SHADING_GOURAUD)
        return;
    sp->gouraud |= mask;
    for (int i = 0; i < 3; i++) {
        vec3_set(&sp->corners[i], mask, affine_point(&placement->to_world, corners[i]));
        vec3_set(&sp->corner_normals[i], mask, world_normal(sp, placement, n[i]));
    }
}

/* The search only named the triangle; the weights are worked out here. */
NOINLINE void mesh_surface_point(SurfacePoint *sp, Mask mask, const Ray *ray, const Hit *hit,
                                 const Primitive *primitive)
{
    Vec3 c[3];
    gather_corners(mask, primitive->part->mesh, hit->facet, c);
    Ray local = ray_transform(*ray, &primitive->placement->to_unit);
    Ints axis = longest_axis(local.direction);
    Shear shear = shear_of(local, axis);
    Vec3 w = triangle_weights(&shear, vec3_with_z(c[0], axis), vec3_with_z(c[1], axis),
                              vec3_with_z(c[2], axis));
    w = vec3_add(vec3_abs(w), vec3_all(lanes_of(FLT_MIN)));
    w = vec3_scale(w, 1 / (w.x + w.y + w.z));
    vec3_set(&sp->weights, mask, w);

    Vec3 e1 = vec3_sub(c[1], c[0]), e2 = vec3_sub(c[2], c[0]), n = vec3_cross(e1, e2);
    n = vec3_scale(n, 1 / vec3_largest(vec3_abs(n))); /* an area squared may not fit a float */
    placed_surface_point(sp, mask, primitive->placement,
                         vec3_mul_add(e2, w.z, vec3_mul_add(e1, w.y, c[0])), n,
                         vec3_max(vec3_abs(c[0]), vec3_max(vec3_abs(c[1]), vec3_abs(c[2]))));
    if (primitive->shading != SHADING_FLAT)
        shade_between_corners(sp, mask, hit->facet, primitive, c);
}

/* Takes each primitive in the packet in turn, except balls, which are all finished together. */
INLINE void surface_point_find(const Geometry *geometry, Mask found, const Ray *ray, const Hit *hit,
                               SurfacePoint *sp)
{
    Vec3 rough = ray_at(*ray, hit->distance), center = vec3_zero();
    Lanes radius = lanes_of(0);
    Ints material = ints_of(0);
    Mask balls = sp->gouraud = mask_of(false);
    for (Mask left = found; mask_any(left);) {
        int32_t id;
        Mask mask = take_alike(&left, hit->primitive, &id);
        const Primitive *primitive = &geometry->primitives[id];
        material = ints_select(mask, ints_of(primitive->material), material);
        if (primitive->shape == SHAPE_BALL) {
            balls |= mask;
            vec3_set(&center, mask, vec3_of(primitive->ball.center));
            lanes_set(&radius, mask, lanes_of(primitive->ball.radius));
        } else if (shape_is_flat(primitive->shape)) {
            flat_surface_point(sp, mask, rough, primitive);
        } else if (primitive->shape == SHAPE_MESH) {
            mesh_surface_point(sp, mask, ray, hit, primitive);
        } else {
            solid_surface_point(sp, mask, ray, hit, primitive);
        }
    }
    sp->material = material;
    if (mask_any(balls))
        ball_surface_point(sp, balls, rough, center, radius);
}

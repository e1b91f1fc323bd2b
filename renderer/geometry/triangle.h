/* Watertight triangles, after Woop, Benthin and Wald (2013).
 *
 * Each vertex is projected along the ray onto a plane where the ray is the origin. A shared vertex
 * lands on the same point for every triangle, and a shared edge gets the same value with opposite
 * signs, so no ray can pass between neighbours. */
#pragma once

#include "renderer/geometry/mesh_bvh.h"
#include "renderer/geometry/ray.h"

/* 0, 1 or 2: the axis along which a ray runs fastest. */
INLINE Ints longest_axis(Vec3 d)
{
    Vec3 size = vec3_abs(d);
    Mask is_x = lanes_at_most(size.y, size.x) & lanes_at_most(size.z, size.x);
    return ints_select(is_x, ints_of(0),
                       ints_select(lanes_at_most(size.z, size.y), ints_of(1), ints_of(2)));
}

/* Renames the axes in turn, so that `axis` becomes z. */
INLINE Vec3 vec3_with_z(Vec3 v, Ints axis)
{
    return vec3_select(ints_are(axis, 0), (Vec3){v.y, v.z, v.x},
                       vec3_select(ints_are(axis, 1), (Vec3){v.z, v.x, v.y}, v));
}

/* A ray with its longest axis as z. Shearing along that axis, rather than turning, keeps a
 * projected coordinate's error relative to that coordinate alone, as it is in the test of a box. */
typedef struct {
    Vec3 origin;
    Lanes slope_x, slope_y;
} Shear;

INLINE Shear shear_of(Ray ray, Ints axis)
{
    Vec3 d = vec3_with_z(ray.direction, axis);
    Lanes inverse = 1 / d.z;
    return (Shear){vec3_with_z(ray.origin, axis), d.x * inverse, d.y * inverse};
}

INLINE Vec3 shear_point(const Shear *shear, Vec3 point)
{
    Vec3 p = vec3_sub(point, shear->origin);
    return (Vec3){p.x - shear->slope_x * p.z, p.y - shear->slope_y * p.z, p.z};
}

/* Barycentric weights times a common factor. The corners' axes are renamed as the ray's are. */
INLINE Vec3 triangle_weights(const Shear *shear, Vec3 a, Vec3 b, Vec3 c)
{
    a = shear_point(shear, a);
    b = shear_point(shear, b);
    c = shear_point(shear, c);
    return (Vec3){b.x * c.y - b.y * c.x, c.x * a.y - c.y * a.x, a.x * b.y - a.y * b.x};
}

/* A mesh's triangles, as rays that share their longest axis see them. */
typedef struct {
    Shear shear;
    size_t x, y, z; /* which coordinate has each name */
    const Triangle *triangles;
    int32_t primitive;
} TriangleView;

INLINE Vec3 corner_seen(const TriangleView *view, const float corner[3])
{
    return vec3_of((Float3){corner[view->x], corner[view->y], corner[view->z]});
}

INLINE void triangle_intersect(Search *search, Goal goal, Mask mask, int32_t index,
                               const void *context)
{
    const TriangleView *view = context;
    const Triangle *triangle = &view->triangles[index];
    const float *a = triangle->corners[0];
    Vec3 w = triangle_weights(&view->shear, corner_seen(view, a),
                              corner_seen(view, triangle->corners[1]),
                              corner_seen(view, triangle->corners[2]));
    /* Inside, no two weights have opposite signs; if all are 0, the ray lies in the plane. */
    mask &= lanes_negative(lanes_min(w.x, lanes_min(w.y, w.z))) ^ lanes_positive(vec3_largest(w));
    if (!mask_any(mask))
        return;
    Vec3 normal = vec3_of(triangle->normal);
    Vec3 to_plane = vec3_sub(vec3_of((Float3){a[0], a[1], a[2]}), search->ray.origin);
    search_offer(search, goal, mask,
                 vec3_dot(to_plane, normal) / vec3_dot(search->ray.direction, normal),
                 view->primitive, ints_of(triangle->number));
}

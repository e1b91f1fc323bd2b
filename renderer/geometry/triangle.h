/* Watertight triangles, after Woop, Benthin and Wald (2013).
 *
 * Each vertex is projected along the ray onto a plane where the ray is the origin. A shared vertex
 * lands on the same point for every triangle, and a shared edge gets the same value with opposite
 * signs, so no ray can pass between neighbours. */
#pragma once

#include "renderer/geometry/hull.h"
#include "renderer/geometry/ray.h"

/* Two vectors at right angles to the ray. Each has a 1, a 0, and a slope against the ray's longest
 * axis, which keeps a projected coordinate's error relative to that coordinate alone. */
typedef struct {
    Vec3 x, y;
} Projection;

INLINE Projection projection_along(Vec3 d)
{
    Vec3 size = vec3_abs(d);
    Mask is_x = lanes_at_most(size.y, size.x) & lanes_at_most(size.z, size.x);
    Mask is_y = ~is_x & lanes_at_most(size.z, size.y);
    Lanes one = lanes_of(1), zero = lanes_of(0);
    Vec3 slope = vec3_scale(d, -1 / lanes_select(is_x, d.x, lanes_select(is_y, d.y, d.z)));
    Projection p = {{one, zero, slope.x}, {zero, one, slope.y}};
    vec3_set(&p.x, is_x, (Vec3){slope.y, one, zero});
    vec3_set(&p.y, is_x, (Vec3){slope.z, zero, one});
    vec3_set(&p.x, is_y, (Vec3){zero, slope.z, one});
    vec3_set(&p.y, is_y, (Vec3){one, slope.x, zero});
    return p;
}

/* Barycentric weights times a common factor, for corners given relative to the ray's origin. */
INLINE Vec3 triangle_weights(const Projection *p, Vec3 a, Vec3 b, Vec3 c)
{
    Lanes ax = vec3_dot(a, p->x), bx = vec3_dot(b, p->x), cx = vec3_dot(c, p->x);
    Lanes ay = vec3_dot(a, p->y), by = vec3_dot(b, p->y), cy = vec3_dot(c, p->y);
    return (Vec3){bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx};
}

INLINE void triangle_intersect(Search *search, Goal goal, Mask mask, const Projection *projection,
                               const Triangle *triangle, int32_t id)
{
    Vec3 origin = search->ray.origin, a = vec3_sub(vec3_of(triangle->a), origin);
    Vec3 w = triangle_weights(projection, a, vec3_sub(vec3_of(triangle->b), origin),
                              vec3_sub(vec3_of(triangle->c), origin));
    /* Inside, no two weights have opposite signs; if all are 0, the ray lies in the plane. */
    mask &= lanes_negative(lanes_min(w.x, lanes_min(w.y, w.z))) ^ lanes_positive(vec3_largest(w));
    if (!mask_any(mask))
        return;
    Vec3 normal = vec3_of(triangle->normal);
    search_offer(search, goal, mask, vec3_dot(a, normal) / vec3_dot(search->ray.direction, normal),
                 id, ints_of(triangle->number));
}

/* The two questions asked of the geometry: what is nearest, and is anything in the way. */
#pragma once

#include "renderer/geometry/ball.h"
#include "renderer/geometry/shortlist.h"
#include "renderer/geometry/triangle.h"
#include "renderer/geometry/walk.h"
#include "renderer/shapes/dispatch.h"

/* Rays that differ in their longest axis walk apart. */
INLINE void part_intersect(Search *search, Goal goal, const PartBvh *part, const BvhNode *root,
                           int32_t id)
{
    Ints axes = longest_axis(search->ray.direction);
    TriangleView view = {shear_of(search->ray, axes), .triangles = part->triangles,
                         .primitive = id};
    Mask left = search->active, clear = mask_of(false);
    while (mask_any(left)) {
        int32_t axis;
        search->active = take_alike(&left, axes, &axis);
        view.x = axis == 2 ? 0 : (size_t)axis + 1;
        view.y = axis == 0 ? 2 : (size_t)axis - 1;
        view.z = (size_t)axis;
        bvh_walk(&part->bvh, root ? root : part->bvh.nodes, search, goal, BVH_ALL_FLAGS,
                 (Items){part->triangles, sizeof(Triangle)}, triangle_intersect, &view);
        clear |= search->active;
    }
    search->active = clear;
}

INLINE void mesh_search(Search *search, Goal goal, const Primitive *mesh, const BvhNode *root,
                        int32_t id)
{
    Search local = {ray_transform(search->ray, &mesh->placement->to_unit), search->near,
                    search->hit, search->active};
    part_intersect(&local, goal, mesh->part, root, id);
    if (goal == FIND_ANY)
        search->active = local.active;
    else
        search->hit = local.hit;
}

NOINLINE void mesh_search_nearest(Search *search, const Primitive *mesh, const BvhNode *root,
                                  int32_t id)
{
    mesh_search(search, FIND_NEAREST, mesh, root, id);
}

NOINLINE void mesh_search_any(Search *search, const Primitive *mesh, const BvhNode *root,
                              int32_t id)
{
    mesh_search(search, FIND_ANY, mesh, root, id);
}

/* Passing a copy leaves the search itself in registers. */
INLINE void mesh_intersect(Search *search, Goal goal, Mask mask, const Primitive *mesh,
                           const BvhNode *root, int32_t id)
{
    Search copy = {search->ray, search->near, search->hit, mask};
    if (goal == FIND_ANY) {
        mesh_search_any(&copy, mesh, root, id);
        search->active &= ~mask | copy.active;
    } else {
        mesh_search_nearest(&copy, mesh, root, id);
        search->hit = copy.hit;
    }
}

/* `root` stands in for that of a mesh; it may be NULL. */
INLINE void primitive_intersect(Search *search, Goal goal, Mask mask, const Primitive *primitive,
                                const BvhNode *root, int32_t id)
{
    if (FAULTY && !primitive->meets)
        return;
    if (primitive->shape == SHAPE_BALL)
        ball_intersect(search, goal, mask, primitive, id);
    else if (!mask_any(mask))
        return;
    else if (primitive->shape == SHAPE_MESH)
        mesh_intersect(search, goal, mask, primitive, root, id);
    else if (shape_is_flat(primitive->shape))
        flat_intersect(search, goal, mask, primitive, id);
    else
        solid_intersect(search, goal, mask, primitive, id);
}

INLINE void visit_primitive(Search *search, Goal goal, Mask mask, int32_t id, const void *context)
{
    const Geometry *geometry = context;
    primitive_intersect(search, goal, mask, &geometry->primitives[id], NULL, id);
}

INLINE void visit_planes(const Geometry *geometry, Search *search, Goal goal, unsigned meets)
{
    for (size_t i = 0; i < geometry->plane_count; i++) {
        int32_t id = geometry->planes[i];
        const Primitive *plane = &geometry->primitives[id];
        if (plane->meets & meets)
            search_offer(search, goal, search->active, flat_distance(plane, search->ray), id,
                         ints_of(0));
    }
}

/* Which primitives a search is among. */
typedef struct {
    const Shortlist *list; /* NULL, or one that was made for these rays */
    unsigned meets;        /* they must have one of these */
    bool skips_planes;
} Scope;

INLINE Scope scope_of(unsigned meets)
{
    return (Scope){.meets = meets};
}

INLINE bool scope_is_empty(Scope scope)
{
    return scope.skips_planes && scope.list->is_short && scope.list->count == 0;
}

INLINE void visit_shortlist(const Geometry *geometry, Search *search, Goal goal, Scope scope)
{
    const Shortlist *list = scope.list;
    for (unsigned i = 0; i < list->count; i++) {
        const Primitive *primitive = &geometry->primitives[list->ids[i]];
        if (primitive->meets & scope.meets)
            primitive_intersect(search, goal, search->active, primitive, &list->mesh_roots[i],
                                list->ids[i]);
    }
}

/* A plane that is hit shortens a search for the nearest; it seldom casts a shadow, so there it
 * comes last, where nothing waits for its division. */
INLINE void geometry_search(const Geometry *geometry, Search *search, Goal goal, Scope scope)
{
    if (goal == FIND_NEAREST && !scope.skips_planes)
        visit_planes(geometry, search, goal, scope.meets);
    if (scope.list && scope.list->is_short)
        visit_shortlist(geometry, search, goal, scope);
    else if (geometry->bvh.nodes && mask_any(search->active))
        bvh_walk(&geometry->bvh, scope.list ? &scope.list->root : geometry->bvh.nodes, search, goal,
                 scope.meets, (Items){0}, visit_primitive, geometry);
    if (goal == FIND_ANY && !scope.skips_planes)
        visit_planes(geometry, search, goal, scope.meets);
}

/* The nearest hit beyond `near` and before `far`. */
NOINLINE void geometry_nearest(const Geometry *geometry, const Ray *ray, Mask active, Lanes near,
                               Lanes far, Scope scope, Hit *hit)
{
    Search search = search_start(*ray, active, near, far);
    geometry_search(geometry, &search, FIND_NEAREST, scope);
    *hit = search.hit;
}

/* The active lanes that get as far as `far`. */
NOINLINE Mask geometry_clear(const Geometry *geometry, const Ray *ray, Mask active, Lanes far,
                             Scope scope)
{
    Search search = search_start(*ray, active, lanes_of(0), far);
    geometry_search(geometry, &search, FIND_ANY, scope);
    return search.active;
}

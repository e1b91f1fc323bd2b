/* The two questions asked of the geometry: what is nearest, and is anything in the way. */
#pragma once

#include "renderer/geometry/shapes.h"
#include "renderer/geometry/triangle.h"
#include "renderer/geometry/walk.h"

typedef struct {
    const Triangle *triangles;
    Projection projection;
    int32_t id;
} MeshVisit;

INLINE void visit_triangles(Search *search, Goal goal, Mask mask, uint32_t first, uint32_t count,
                            const void *context)
{
    const MeshVisit *visit = context;
    for (uint32_t i = first; i < first + count; i++)
        triangle_intersect(search, goal, mask, &visit->projection, &visit->triangles[i], visit->id);
}

INLINE void embree_intersect(Search *search, Goal goal, const HullPart *part, int32_t id)
{
    Vec3 o = search->ray.origin, d = search->ray.direction;
    Lanes ones = (Lanes)ints_of(-1);
    /* Embree takes no ray that is huge or not a number, and counts a hit at `near` itself. */
    Lanes size = vec3_dot(vec3_one(), vec3_add(vec3_abs(o), vec3_abs(d)));
    Mask mask = search->active & lanes_less(size, lanes_of(1e18f));
    Lanes valid = lanes_keep(mask, ones);
    _Alignas(64)
        Lanes packet[EMBREE_ROWS] = {[EMBREE_ORIGIN] = o.x,
                                     o.y,
                                     o.z,
                                     [EMBREE_NEAR] = search->near * (1 + FLT_EPSILON) + FLT_MIN,
                                     [EMBREE_DIRECTION] = d.x,
                                     d.y,
                                     d.z,
                                     [EMBREE_FAR] = search->hit.distance,
                                     [EMBREE_MASK] = ones,
                                     [EMBREE_TRIANGLE] = ones,
                                     [EMBREE_GEOMETRY] = ones};
    embree_trace(part->embree, LANE_COUNT, goal == FIND_ANY, &valid, packet);
    if (goal == FIND_ANY) {
        search->active &= ~(mask & lanes_negative(packet[EMBREE_FAR]));
        return;
    }
    Ints triangle = (Ints)packet[EMBREE_TRIANGLE];
    search_offer(search, goal, mask & ~ints_are(triangle, -1), packet[EMBREE_FAR], id,
                 triangle + (int32_t)part->part->first);
}

INLINE void mesh_intersect(Search *search, Goal goal, Mask mask, const Primitive *mesh, int32_t id)
{
    Search local = {ray_transform(search->ray, &mesh->placement->to_unit), search->near,
                    search->hit, mask};
    if (mesh->part->embree) {
        embree_intersect(&local, goal, mesh->part, id);
    } else {
        MeshVisit visit = {mesh->part->triangles, projection_along(local.ray.direction), id};
        bvh_walk(&mesh->part->bvh, &local, goal, UINT8_MAX, visit_triangles, &visit);
    }
    if (goal == FIND_ANY)
        search->active &= ~mask | local.active;
    else
        search->hit = local.hit;
}

INLINE void placed_intersect(Search *search, Goal goal, Mask mask, const Primitive *primitive,
                             int32_t id)
{
    if (primitive->shape == SHAPE_MESH)
        mesh_intersect(search, goal, mask, primitive, id);
    else if (shape_is_flat(primitive->shape))
        patch_intersect(search, goal, mask, primitive, id);
    else
        solid_intersect(search, goal, mask, primitive, id);
}

INLINE void visit_primitives(Search *search, Goal goal, Mask mask, uint32_t first, uint32_t count,
                             const void *context)
{
    (void)count; /* always 1 */
    const Geometry *geometry = context;
    int32_t id = geometry->members[first];
    const Primitive *primitive = &geometry->primitives[id];
    if (primitive->shape == SHAPE_BALL)
        ball_intersect(search, goal, mask, primitive, id);
    else
        placed_intersect(search, goal, mask, primitive, id);
}

INLINE void geometry_search(const Geometry *geometry, Search *search, Goal goal, unsigned meets)
{
    for (size_t i = geometry->bounded_count; i < geometry->count; i++) {
        int32_t id = geometry->members[i];
        const Primitive *plane = &geometry->primitives[id];
        if (plane->meets & meets)
            search_offer(search, goal, search->active, flat_distance(plane, search->ray), id,
                         ints_of(0));
    }
    if (geometry->bvh.nodes && mask_any(search->active))
        bvh_walk(&geometry->bvh, search, goal, meets, visit_primitives, geometry);
}

/* The nearest hit beyond `near` and before `far` among the primitives with any of `meets`. */
OUTLINE void geometry_nearest(const Geometry *geometry, const Ray *ray, Mask active, Lanes near,
                              Lanes far, unsigned meets, Hit *hit)
{
    Search search = search_start(*ray, active, near, far);
    geometry_search(geometry, &search, FIND_NEAREST, meets);
    *hit = search.hit;
}

/* The active lanes that get as far as `far`. */
OUTLINE Mask geometry_clear(const Geometry *geometry, const Ray *ray, Mask active, Lanes far,
                            unsigned meets)
{
    Search search = search_start(*ray, active, lanes_of(0), far);
    geometry_search(geometry, &search, FIND_ANY, meets);
    return search.active;
}

/* Takes from *left the lanes that share its first lane's id, and returns them. */
INLINE Mask take_alike(Mask *left, Ints ids, int32_t *id)
{
    *id = ids[mask_first(*left)];
    Mask alike = *left & ints_are(ids, *id);
    *left &= ~alike;
    return alike;
}

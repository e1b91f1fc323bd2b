/* A packet of rays, and what they have hit so far. */
#pragma once

#include "renderer/base/vec3.h"

/* A bound on the relative error that a short run of float operations can gather. */
#define ROUNDING (8 * FLT_EPSILON)

typedef struct {
    Vec3 origin, direction; /* in world space, the direction is a unit vector */
} Ray;

typedef struct {
    Lanes distance;
    Ints primitive; /* −1 for none */
    Ints facet;
} Hit;

/* A search among distances above `near` and up to hit.distance, which shrinks as it goes. */
typedef struct {
    Ray ray;
    Lanes near;
    Hit hit;
    Mask active; /* a search for any hit drops each lane as it finds one */
} Search;

typedef enum { FIND_NEAREST, FIND_ANY } Goal;

INLINE Vec3 ray_at(Ray ray, Lanes t)
{
    return vec3_mul_add(ray.direction, t, ray.origin);
}

/* Distances along the ray keep their meaning, since the direction is not made a unit again. */
INLINE Ray ray_transform(Ray ray, const Affine *transform)
{
    return (Ray){affine_point(transform, ray.origin), affine_direction(transform, ray.direction)};
}

INLINE Mask hit_found(const Hit *hit)
{
    return ints_less(ints_of(-1), hit->primitive);
}

/* Takes from *left the lanes that share its first lane's id, and returns them. */
INLINE Mask take_alike(Mask *left, Ints ids, int32_t *id)
{
    *id = ids[mask_first(*left)];
    Mask alike = *left & ints_are(ids, *id);
    *left &= ~alike;
    return alike;
}

INLINE Search search_start(Ray ray, Mask active, Lanes near, Lanes far)
{
    return (Search){ray, near, {far, ints_of(-1), ints_of(0)}, active};
}

/* Offers a hit. Ties go to the lowest primitive and then the lowest facet, so the order in which
 * hits are offered, which depends on the whole packet, changes nothing. */
INLINE void search_offer(Search *search, Goal goal, Mask mask, Lanes t, int32_t primitive,
                         Ints facet)
{
    Hit *hit = &search->hit;
    mask &= lanes_less(search->near, t);
    Mask nearer = mask & lanes_less(t, hit->distance);
    if (goal == FIND_ANY) {
        search->active &= ~nearer;
        return;
    }
    Mask tied = mask & lanes_equal(t, hit->distance);
    if (mask_any(tied))
        nearer |= tied & (ints_less(ints_of(primitive), hit->primitive) |
                          (ints_are(hit->primitive, primitive) & ints_less(facet, hit->facet)));
    hit->distance = lanes_select(nearer, t, hit->distance);
    hit->primitive = ints_select(nearer, ints_of(primitive), hit->primitive);
    hit->facet = ints_select(nearer, facet, hit->facet);
}

/* A packet's way through a Bvh. */
#pragma once

#include "renderer/geometry/bvh.h"
#include "renderer/geometry/ray.h"

/* Offers the items from `first` to the search, for the lanes in the mask. */
typedef void VisitLeaf(Search *search, Goal goal, Mask mask, uint32_t first, uint32_t count,
                       const void *context);

enum { WALK_STACK = (BVH_WIDTH - 1) * BVH_MOST_LEVELS + 2 };

typedef struct {
    Vec3 origin, inverse, size; /* the last two are 1/direction and its magnitude */
} Slopes;

/* The lanes that pass through a child's box. Centre and half-size need no test of the sign. */
INLINE Mask box_test(const BvhNode *node, unsigned slot, const Slopes *s, Lanes near, Lanes far,
                     Lanes *enter)
{
    Vec3 center =
        vec3_of((Float3){node->center[0][slot], node->center[1][slot], node->center[2][slot]});
    Vec3 half = vec3_of((Float3){node->half[0][slot], node->half[1][slot], node->half[2][slot]});
    Vec3 middle = vec3_mul(vec3_sub(center, s->origin), s->inverse),
         reach = vec3_mul(half, s->size);
    Vec3 in = vec3_sub(middle, reach), out = vec3_add(middle, reach);
    *enter =
        lanes_quick_max(lanes_quick_max(in.x, in.y), lanes_quick_max(in.z, near)) * (1 - ROUNDING);
    return lanes_at_most(
        *enter, lanes_quick_min(lanes_quick_min(out.x, out.y), lanes_quick_min(out.z, far)));
}

INLINE unsigned octant_of(Vec3 direction, int lane)
{
    return (mask_bits(lanes_negative(direction.x)) >> lane & 1) |
           (mask_bits(lanes_negative(direction.y)) >> lane & 1) << 1 |
           (mask_bits(lanes_negative(direction.z)) >> lane & 1) << 2;
}

/* Visits, roughly nearest first, the leaves with any of `flags` that an active lane may hit. A
 * lane is offered only leaves whose box it passes itself, so its neighbours cannot sway it. */
INLINE void bvh_walk(const Bvh *bvh, Search *search, Goal goal, unsigned flags, VisitLeaf *visit,
                     const void *context)
{
    Vec3 d = search->ray.direction;
    Vec3 inverse = {lanes_safe_inverse(d.x), lanes_safe_inverse(d.y), lanes_safe_inverse(d.z)};
    Slopes slopes = {search->ray.origin, inverse, vec3_abs(inverse)};
    unsigned octant = octant_of(d, mask_first(search->active));

    BvhLink links[WALK_STACK], link = 0;
    Mask masks[WALK_STACK], mask = search->active;
    Lanes enters[WALK_STACK];
    for (size_t top = 0;;) {
        if (bvh_link_count(link)) {
            visit(search, goal, mask, bvh_link_index(link), bvh_link_count(link), context);
            if (goal == FIND_ANY && !mask_any(search->active))
                return;
        } else {
            const BvhNode *node = &bvh->nodes[bvh_link_index(link)];
            unsigned order = node->orders[octant];
            for (unsigned i = 0; i < node->width; i++, order >>= 2) {
                unsigned slot = order & 3;
                Lanes enter;
                Mask through = mask & box_test(node, slot, &slopes, search->near,
                                               search->hit.distance, &enter);
                links[top] = node->links[slot];
                masks[top] = through;
                if (goal == FIND_NEAREST)
                    enters[top] = enter;
                top += mask_any(through) & ((node->flags[slot] & flags) != 0);
            }
        }
        do {
            if (top-- == 0)
                return;
            link = links[top];
            mask =
                masks[top] & (goal == FIND_ANY ? search->active
                                               : lanes_at_most(enters[top], search->hit.distance));
        } while (!mask_any(mask));
    }
}

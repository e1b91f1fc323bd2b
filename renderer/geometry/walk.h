/* A packet's way through a Bvh.
 *
 * While many rays travel together, one beam that encloses them is tested at each node; once they
 * have scattered, each ray is. Either way a ray is offered every item that it can hit, so its
 * neighbours cannot sway it. */
#pragma once

#include "renderer/geometry/beam.h"

/* Offers an item to the search, for the lanes in the mask, which may be empty. */
typedef void VisitItem(Search *search, Goal goal, Mask mask, int32_t id, const void *context);

/* Where the items lie, if those of one node lie together; else all zero. */
typedef struct {
    const void *table;
    size_t size; /* of one */
} Items;

enum {
    WALK_STACK = (BVH_WIDTH - 1) * BVH_MOST_LEVELS + 1,
    USUAL_ITEMS = 12, /* in a node that has any */
    BEAM_LEAST_RAYS = 4,
    BEAM_MOST_CHILDREN = 4, /* a beam that meets more than this is too wide to trust */
};

/* A node that is still to be visited. */
typedef struct {
    int32_t link;
    unsigned rays;
    float enter;
} Visit;

/* Many walks end without leaving the beam, so the slopes are worked out when first needed. */
typedef struct {
    Slopes slopes;
    bool has_slopes;
} Walk;

/* The children with any of `flags` that the rays may meet, as bits. */
INLINE unsigned node_test(Walk *walk, const Beam *beam, const Search *search, const BvhNode *node,
                          unsigned flags, unsigned rays, Meeting *meeting)
{
    unsigned met = node->children_with[flags];
    bool together = bits_count(rays) >= BEAM_LEAST_RAYS;
    if (together) {
        met &= beam_test(beam, node, rays, meeting);
        if (bits_count(met) <= BEAM_MOST_CHILDREN)
            return met;
    }
    if (!walk->has_slopes)
        slopes_set(&walk->slopes, search->ray);
    walk->has_slopes = true;
    walk->slopes.far = search->hit.distance;
    if (together) /* the beam may have brought rays here that miss the whole node */
        rays &= mask_bits(slopes_meet(&walk->slopes, node));
    return met & rays_test(&walk->slopes, node, rays, meeting);
}

/* How many of the children in `among` lie beyond this one. Slots break ties. */
INLINE unsigned count_farther(const Meeting *meeting, unsigned among, unsigned slot)
{
    Ints key = ints_of((meeting->enter.bits[slot] & -BVH_WIDTH) | (int32_t)slot);
    unsigned farther = 0;
#pragma GCC unroll 4
    for (int group = 0; group < NODE_GROUPS; group++) {
        Ints keys = ((Ints)meeting->enter.groups[group] & -BVH_WIDTH) |
                    (lane_numbers() + group * LANE_COUNT);
        farther |= mask_bits(ints_less(key, keys)) << group * LANE_COUNT;
    }
    return bits_count(farther & among);
}

/* A large hierarchy is mostly out of the cache, so its parts are asked for as early as can be. */
INLINE void prefetch(const void *memory, size_t size)
{
#pragma GCC unroll 16
    for (size_t at = 0; at < size; at += 64)
        __builtin_prefetch((const char *)memory + at);
}

INLINE void prefetch_items(Items items, const BvhNode *node)
{
    if (!items.table || !node->items)
        return;
    int32_t first = ~node->links[__builtin_ctz(node->items)];
    prefetch((const char *)items.table + (size_t)first * items.size, USUAL_ITEMS * items.size);
}

/* Stacks the children in `inner`, the nearest on top if order matters; returns the new top. */
INLINE Visit *push_nodes(Visit *top, const Bvh *bvh, Goal goal, const BvhNode *node,
                         const Meeting *meeting, unsigned inner)
{
    for (unsigned left = inner, i = 0; left; left &= left - 1, i++) {
        unsigned slot = (unsigned)__builtin_ctz(left);
        prefetch(&bvh->nodes[node->links[slot]], sizeof *node);
        top[goal == FIND_ANY ? i : count_farther(meeting, inner, slot)] =
            (Visit){node->links[slot], meeting->rays.each[slot], meeting->enter.each[slot]};
    }
    return top + bits_count(inner);
}

/* Those of the rays that still have something to find from `enter` on. */
INLINE Mask still_seeking(const Search *search, Goal goal, unsigned rays, float enter)
{
    Mask mask = mask_of_bits(rays) &
                lanes_at_most(lanes_of(enter * (1 - 4 * ROUNDING)), search->hit.distance);
    return goal == FIND_ANY ? mask & search->active : mask;
}

/* Visits the items with any of `flags` that an active lane may hit. There must be such a lane.
 * `root` is the hierarchy's own, or one that stands in for it. */
INLINE void bvh_walk(const Bvh *bvh, const BvhNode *root, Search *search, Goal goal, unsigned flags,
                     Items items, VisitItem *visit, const void *context)
{
    Beam beam = beam_around(search->ray, search->active);
    Walk walk;
    walk.has_slopes = false;
    Visit stack[WALK_STACK], *top = stack;
    const BvhNode *node = root;
    for (unsigned rays = mask_bits(search->active);; node = &bvh->nodes[top->link]) {
        Meeting meeting;
        prefetch_items(items, node);
        unsigned met = node_test(&walk, &beam, search, node, flags, rays, &meeting);
        top = push_nodes(top, bvh, goal, node, &meeting, met & ~(unsigned)node->items);
        for (unsigned left = met & node->items; left; left &= left - 1) {
            unsigned slot = (unsigned)__builtin_ctz(left);
            visit(search, goal,
                  still_seeking(search, goal, meeting.rays.each[slot], meeting.enter.each[slot]),
                  ~node->links[slot], context);
        }
        do {
            if (top == stack)
                return;
            top--;
            rays = mask_bits(still_seeking(search, goal, top->rays, top->enter));
        } while (!rays);
    }
}

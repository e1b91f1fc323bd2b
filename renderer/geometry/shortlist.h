/* The few things that a whole family of rays can meet.
 *
 * Most packets pass near one object or none, and neighbouring packets go down the same nodes. So
 * one look through the hierarchy, with a shaft that holds the rays of many packets, does that work
 * for all of them. A list leaves out only what would be missed anyway, so it changes no hit. */
#pragma once

#include "renderer/geometry/primitive.h"
#include "renderer/geometry/shaft.h"

enum {
    SHORTLIST_MOST = 8,
    SHORTLIST_PATIENCE = 12, /* how many nodes below the root are opened, at most */
    WASTED_LOOK = 4,         /* how many more a node counts for if its children do not fit */
};

typedef struct {
    BvhNode root;  /* stands in for the hierarchy's */
    bool is_short; /* if so, the root holds only these few items, and there is no need to walk */
    unsigned count;
    int32_t ids[SHORTLIST_MOST];
    BvhNode mesh_roots[SHORTLIST_MOST]; /* for those of them that are meshes */
} Shortlist;

/* One child of a node. */
typedef struct {
    const BvhNode *node;
    unsigned slot;
} Child;

INLINE unsigned children_list(Child *out, const BvhNode *node, unsigned slots)
{
    unsigned count = 0;
    for (; slots; slots &= slots - 1)
        out[count++] = (Child){node, (unsigned)__builtin_ctz(slots)};
    return count;
}

INLINE void node_adopt(BvhNode *root, unsigned slot, Child child)
{
    typedef uint16_t Sets __attribute__((vector_size(sizeof root->children_with), may_alias));
    const BvhNode *node = child.node;
#pragma GCC unroll 6
    for (int i = 0; i < 6; i++)
        root->planes[i / 2][i % 2][slot] = node->planes[i / 2][i % 2][child.slot];
    root->links[slot] = node->links[child.slot];
    root->items |= (uint16_t)((node->items >> child.slot & 1) << slot);
    *(Sets *)root->children_with |= (*(const Sets *)node->children_with >> child.slot & 1) << slot;
}

/* Makes a root whose children come from as deep in the hierarchy as sixteen slots allow, and hold
 * every item with any of `flags` that the shaft may touch. Returns how many they are. */
NOINLINE unsigned root_within(BvhNode *root, const Bvh *bvh, const Shaft *shaft, unsigned flags)
{
    const BvhNode *top = bvh->nodes;
    Child queue[BVH_WIDTH * (SHORTLIST_PATIENCE + 1)];
    unsigned end = children_list(queue, top, top->children_with[flags] & shaft_test(shaft, top));
    unsigned count = 0, looks = 0;
    root->items = 0;
    memset(root->children_with, 0, sizeof root->children_with);
    root->low = top->low;
    root->high = top->high;
    for (unsigned i = 0; i < end; i++) {
        int32_t link = queue[i].node->links[queue[i].slot];
        if (link >= 0 && looks++ < SHORTLIST_PATIENCE) {
            const BvhNode *node = &bvh->nodes[link];
            unsigned met = node->children_with[flags] & shaft_test(shaft, node);
            if (count + (end - i - 1) + bits_count(met) <= BVH_WIDTH) {
                end += children_list(&queue[end], node, met);
                continue;
            }
            looks += WASTED_LOOK;
        }
        node_adopt(root, count++, queue[i]);
    }
    return count;
}

/* Whether the shaft may touch the primitive, going by its own hierarchy if it has one. */
INLINE bool shaft_enters(const Shaft *shaft, const Primitive *primitive, BvhNode *root)
{
    if (primitive->shape != SHAPE_MESH)
        return true;
    Shaft local = shaft_transform(shaft, &primitive->placement->to_unit);
    return root_within(root, &primitive->part->bvh, &local, BVH_ALL_FLAGS) > 0;
}

/* Of the primitives with any of `meets`, planes aside. */
NOINLINE void shortlist_make(Shortlist *list, const Geometry *geometry, const Shaft *shaft,
                             unsigned meets)
{
    unsigned count =
        geometry->bvh.nodes ? root_within(&list->root, &geometry->bvh, shaft, meets) : 0;
    list->is_short =
        count == 0 || (count <= SHORTLIST_MOST && bits_count(list->root.items) == count);
    list->count = 0;
    for (unsigned slot = 0; list->is_short && slot < count; slot++) {
        int32_t id = list->ids[list->count] = ~list->root.links[slot];
        list->count +=
            shaft_enters(shaft, &geometry->primitives[id], &list->mesh_roots[list->count]);
    }
}

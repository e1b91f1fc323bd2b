/* A bounding volume hierarchy with sixteen children a node, each another node or a single item. */
#pragma once

#include <stdint.h>

#include "renderer/base/error.h"
#include "renderer/base/float4.h"
#include "renderer/base/runner.h"

enum {
    BVH_WIDTH = 16,
    BVH_MOST_LEVELS = 32,
    BVH_MOST_ITEMS = 1 << 27,
    BVH_ALL_FLAGS = 7,
};

/* What the builder sorts. The boxes must be finite. */
typedef union {
    struct {
        Float4 low, high;
    };
    struct {
        float min[3];
        int32_t id;
        float max[3];
        uint32_t flags;
    };
} BvhItem;

typedef struct {
    /* By axis, low then high; padded against rounding. */
    _Alignas(64) float planes[3][2][BVH_WIDTH];
    int32_t links[BVH_WIDTH]; /* a node's index, or the complement of an item's id */
    /* For each set of flags, a bit for each child that holds an item with any of them. */
    uint16_t children_with[BVH_ALL_FLAGS + 1];
    uint16_t items;   /* a bit for each child that is one */
    Float3 low, high; /* the box around all the children */
} BvhNode;

typedef struct {
    BvhNode *nodes; /* the root comes first; NULL if there are no items */
    size_t node_count;
} Bvh;

/* Shuffles the items, which are not needed afterwards. */
bool bvh_build(Bvh *bvh, BvhItem *items, size_t count, const Runner *runner, Error *error);
void bvh_free(Bvh *bvh);

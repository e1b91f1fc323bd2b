/* A bounding volume hierarchy with four children a node, laid out for packets of rays. */
#pragma once

#include <stdint.h>

#include "renderer/base/error.h"
#include "renderer/base/runner.h"

enum {
    BVH_WIDTH = 4,
    BVH_MOST_LEVELS = 64,
    BVH_MOST_ITEMS = 1 << 27,
    BVH_COUNT_BITS = 4, /* the low bits of a link */
};

typedef float Float4 __attribute__((vector_size(16)));

/* What the builder sorts. The boxes must be finite. */
typedef union {
    struct {
        Float4 low, high;
    };
    struct {
        float min[3];
        uint32_t id;
        float max[3];
        uint32_t flags; /* 8 bits */
    };
} BvhItem;

/* A link is (first item, count) for a leaf, or (node, 0). */
typedef uint32_t BvhLink;

typedef struct {
    _Alignas(64) float center[3][BVH_WIDTH];
    float half[3][BVH_WIDTH]; /* padded against rounding */
    BvhLink links[BVH_WIDTH];
    uint8_t flags[BVH_WIDTH]; /* of all the items below; 0 for an unused slot */
    uint8_t orders[8]; /* for each octant of directions, the slots far to near, two bits each */
    uint32_t width;    /* the slots in use, which come first */
} BvhNode;

typedef struct {
    BvhNode *nodes; /* the root comes first; NULL if there are no items */
    size_t node_count;
} Bvh;

static inline uint32_t bvh_link_index(BvhLink link)
{
    return link >> BVH_COUNT_BITS;
}

static inline uint32_t bvh_link_count(BvhLink link)
{
    return link & ((1 << BVH_COUNT_BITS) - 1);
}

/* Reorders the items so that each leaf is a run of at most `leaf_size` of them. */
bool bvh_build(Bvh *bvh, BvhItem *items, size_t count, unsigned leaf_size, const Runner *runner,
               Error *error);
void bvh_free(Bvh *bvh);

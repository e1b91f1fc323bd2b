/* Top-down by the surface area heuristic over bins (Wald, 2007). The top of the tree is built on
 * the calling thread, and the subtrees below it on as many as the Runner has. */
#include "renderer/geometry/bvh.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "renderer/base/bytes.h"
#include "renderer/base/lanes.h"

_Static_assert(LANE_COUNT == 4, "the builder's lanes are x, y, z and a spare");

enum {
    BINS = 16,
    SMALLEST_TASK = 1024,
    /* Below this level runs are simply halved, so that no input can outgrow a traversal's stack. */
    HEURISTIC_LEVELS = BVH_MOST_LEVELS - 28,
};

typedef struct {
    Lanes low, high;
} Box;

typedef struct {
    uint32_t first, count, flags;
    Box box, centers;
} Run;

typedef struct {
    Run run;
    uint32_t node;
    int level;
} Subtree;

typedef struct {
    BvhItem *items;
    BvhNode *nodes;
    atomic_uint node_count;
    unsigned leaf_size;
    const Runner *runner;
    atomic_bool stopped;
    Buffer tasks; /* of Subtree */
} Builder;

static Box box_empty(void)
{
    return (Box){lanes_of(FLT_MAX), lanes_of(-FLT_MAX)};
}

static Box box_join(Box a, Box b)
{
    return (Box){lanes_min(a.low, b.low), lanes_max(a.high, b.high)};
}

static float box_area(Box box)
{
    Lanes size = box.high - box.low;
    return size[0] * size[1] + size[1] * size[2] + size[2] * size[0];
}

/* The spare lanes hold integers, which would be slow denormals. */
static Box item_box(const BvhItem *item)
{
    Mask xyz = {-1, -1, -1, 0};
    return (Box){lanes_keep(xyz, item->low), lanes_keep(xyz, item->high)};
}

static Lanes box_center(Box box)
{
    return 0.5f * box.low + 0.5f * box.high;
}

static Run run_measure(const Builder *b, uint32_t first, uint32_t count)
{
    Run run = {first, count, 0, box_empty(), box_empty()};
    for (const BvhItem *item = b->items + first; count--; item++) {
        Box box = item_box(item);
        run.box = box_join(run.box, box);
        run.centers = box_join(run.centers, (Box){box_center(box), box_center(box)});
        run.flags |= item->flags;
    }
    return run;
}

typedef struct {
    Lanes start, scale;
    int count;
} Binning;

static Ints bins_of(const Binning *binning, Box box)
{
    Lanes place = (box_center(box) - binning->start) * binning->scale;
    return ints_from_lanes(
        lanes_min(lanes_max(place, lanes_of(0)), lanes_of((float)(binning->count - 1))));
}

typedef struct {
    int axis, bin; /* items in lower bins go left; bin 0 means that no plane parts them */
    float cost;
} Plane;

static void sweep(const Box *boxes, const uint32_t *counts, int bins, int axis, Plane *best)
{
    float right_cost[BINS];
    Box side = box_empty();
    uint32_t total = 0;
    for (int i = bins - 1; i > 0; i--) {
        side = box_join(side, boxes[i]);
        total += counts[i];
        right_cost[i] = total ? box_area(side) * (float)total : INFINITY;
    }
    side = box_empty();
    total = 0;
    for (int i = 1; i < bins; i++) {
        side = box_join(side, boxes[i - 1]);
        total += counts[i - 1];
        float cost = box_area(side) * (float)total + right_cost[i];
        if (total && cost < best->cost)
            *best = (Plane){axis, i, cost};
    }
}

static Plane best_plane(const Builder *b, const Run *run, const Binning *binning)
{
    Box boxes[3][BINS];
    uint32_t counts[3][BINS] = {{0}};
    for (int i = 0; i < binning->count; i++)
        boxes[0][i] = boxes[1][i] = boxes[2][i] = box_empty();
    for (uint32_t i = 0; i < run->count; i++) {
        Box box = item_box(&b->items[run->first + i]);
        Ints bins = bins_of(binning, box);
#pragma GCC unroll 3
        for (int axis = 0; axis < 3; axis++) {
            boxes[axis][bins[axis]] = box_join(boxes[axis][bins[axis]], box);
            counts[axis][bins[axis]]++;
        }
    }
    Plane best = {.cost = INFINITY};
    for (int axis = 0; axis < 3; axis++)
        sweep(boxes[axis], counts[axis], binning->count, axis, &best);
    return best;
}

/* Returns how many items go left. It swaps every item, which is quicker than guessing branches. */
static uint32_t partition(const Builder *b, const Run *run)
{
    Binning binning = {.start = run->centers.low,
                       .count = run->count < 64 ? 4 + run->count / 6 : BINS};
    binning.scale = (float)binning.count / (run->centers.high - run->centers.low);
    Plane plane = best_plane(b, run, &binning);
    if (plane.bin == 0)
        return run->count / 2;
    BvhItem *items = b->items + run->first;
    uint32_t left = 0;
    for (uint32_t i = 0; i < run->count; i++) {
        BvhItem item = items[i];
        items[i] = items[left];
        items[left] = item;
        left += mask_bits(ints_less(bins_of(&binning, item_box(&item)), ints_of(plane.bin))) >>
                    plane.axis &
                1;
    }
    return left;
}

/* Splits the largest run that is not yet a leaf until there are enough; returns their number. */
static uint32_t divide(const Builder *b, const Subtree *subtree, Run runs[BVH_WIDTH])
{
    uint32_t width = 1;
    for (runs[0] = subtree->run; width < BVH_WIDTH; width++) {
        Run *largest = NULL;
        for (Run *run = runs; run < runs + width; run++)
            if (run->count > b->leaf_size &&
                (!largest || box_area(run->box) > box_area(largest->box)))
                largest = run;
        if (!largest)
            break;
        bool halve = subtree->level >= HEURISTIC_LEVELS || largest->count == 2;
        uint32_t left = halve ? largest->count / 2 : partition(b, largest);
        runs[width] = run_measure(b, largest->first + left, largest->count - left);
        *largest = run_measure(b, largest->first, left);
    }
    return width;
}

static void set_box(BvhNode *node, uint32_t slot, Box box)
{
    Lanes center = box_center(box), half = 0.5f * box.high - 0.5f * box.low;
    half += (half + lanes_abs(center)) * (8 * FLT_EPSILON);
    for (int axis = 0; axis < 3; axis++) {
        node->center[axis][slot] = center[axis];
        node->half[axis][slot] = half[axis];
    }
}

static void set_orders(BvhNode *node)
{
    Lanes axes[3];
    memcpy(axes, node->center, sizeof axes);
    for (unsigned octant = 0; octant < 4; octant++) {
        Lanes depth =
            (octant & 1 ? -axes[0] : axes[0]) + (octant & 2 ? -axes[1] : axes[1]) + axes[2];
        unsigned order = 0, reverse = 0;
        for (unsigned slot = 0; slot < node->width; slot++) {
            Mask before = lanes_less(lanes_of(depth[slot]), depth) |
                          (lanes_equal(lanes_of(depth[slot]), depth) & mask_of_first((int)slot));
            unsigned rank = (unsigned)mask_count(before & mask_of_first((int)node->width));
            order |= slot << 2 * rank;
            reverse |= slot << 2 * (node->width - 1 - rank);
        }
        node->orders[octant] = (uint8_t)order;
        node->orders[7 - octant] = (uint8_t)reverse;
    }
}

/* Subtrees of at most `task_size` items are left for later, as tasks. */
static void build(Builder *b, const Subtree *subtree, uint32_t task_size)
{
    if (subtree->run.count <= task_size && buffer_append(&b->tasks, subtree, sizeof *subtree))
        return;
    if (subtree->run.count >= SMALLEST_TASK && !runner_keep_going(b->runner))
        b->stopped = true;
    if (b->stopped)
        return;
    Run runs[BVH_WIDTH];
    BvhNode *node = &b->nodes[subtree->node];
    *node = (BvhNode){.width = divide(b, subtree, runs)};
    uint32_t inner = 0;
    for (uint32_t slot = 0; slot < node->width; slot++)
        inner += runs[slot].count > b->leaf_size;
    uint32_t next = inner ? atomic_fetch_add(&b->node_count, inner) : 0;
    for (uint32_t slot = 0; slot < node->width; slot++) {
        const Run *run = &runs[slot];
        set_box(node, slot, run->box);
        node->flags[slot] = (uint8_t)run->flags;
        node->links[slot] = run->first << BVH_COUNT_BITS | run->count;
        if (run->count > b->leaf_size) {
            node->links[slot] = next << BVH_COUNT_BITS;
            build(b, &(Subtree){*run, next++, subtree->level + 1}, task_size);
        }
    }
    set_orders(node);
}

static void build_task(void *builder, size_t index)
{
    Builder *b = builder;
    build(b, (const Subtree *)b->tasks.data + index, 0);
}

bool bvh_build(Bvh *bvh, BvhItem *items, size_t count, unsigned leaf_size, const Runner *runner,
               Error *error)
{
    *bvh = (Bvh){0};
    if (count == 0)
        return true;
    if (count > BVH_MOST_ITEMS)
        return error_set(error, ERROR_LIMIT, "more than %d things to trace", BVH_MOST_ITEMS);
    /* Every node but a lone root has two or more children. Pages past the last are never touched.
     */
    Builder b = {.items = items,
                 .nodes = aligned_alloc(_Alignof(BvhNode), count * sizeof(BvhNode)),
                 .node_count = 1,
                 .leaf_size = leaf_size,
                 .runner = runner};
    if (!b.nodes)
        return error_no_memory(error);
    size_t threads = runner_threads(runner);
    bool share = threads > 1 && count > (size_t)4 * SMALLEST_TASK;
    build(&b, &(Subtree){.run = run_measure(&b, 0, (uint32_t)count)},
          share ? (uint32_t)(count / threads) : 0);
    if (b.tasks.size)
        runner_spread(runner, b.tasks.size / sizeof(Subtree), build_task, &b);
    buffer_free(&b.tasks);
    *bvh = (Bvh){b.nodes, b.node_count};
    if (b.stopped)
        bvh_free(bvh);
    return !b.stopped || error_stopped(error);
}

void bvh_free(Bvh *bvh)
{
    free(bvh->nodes);
    *bvh = (Bvh){0};
}

/* Top-down by the surface area heuristic over bins (Wald, 2007). The top of the tree is built on
 * the calling thread, and the subtrees below it on as many as the Runner has. */
#include "renderer/geometry/bvh.h"

#include <float.h>
#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "renderer/base/bytes.h"
#include "renderer/base/lanes.h"
#include "renderer/base/memory.h"

_Static_assert(LANE_COUNT == 4, "the builder's lanes are x, y, z and a spare");

enum {
    BINS = 16,
    ENOUGH_SAMPLES = 128, /* a long run's plane is chosen from about this many of its items */
    SMALLEST_TASK = 1024,
    /* Below this level runs are simply halved, so that no input can outgrow a traversal's stack. */
    HEURISTIC_LEVELS = BVH_MOST_LEVELS - 8,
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
    return (Box){lanes_mask(xyz, item->low), lanes_mask(xyz, item->high)};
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
    for (uint32_t i = 0, step = (run->count / ENOUGH_SAMPLES) | 1; i < run->count; i += step) {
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

/* Of the runs with more items than a node holds, the one that matters most; or NULL. */
static Run *run_to_split(Run *runs, uint32_t count, bool by_count)
{
    Run *best = NULL;
    for (Run *run = runs; run < runs + count; run++)
        if (run->count > BVH_WIDTH &&
            (!best ||
             (by_count ? run->count > best->count : box_area(run->box) > box_area(best->box))))
            best = run;
    return best;
}

/* Of the runs whose items would all fit into `room` more slots, the largest; or NULL. */
static Run *run_to_open(Run *runs, uint32_t count, uint32_t room)
{
    Run *best = NULL;
    for (Run *run = runs; run < runs + count; run++)
        if (run->count > 1 && run->count <= room + 1 &&
            (!best || box_area(run->box) > box_area(best->box)))
            best = run;
    return best;
}

/* Gives a node's children, and returns their number. A run that fits one node is never split,
 * which keeps the lowest nodes well filled. */
static uint32_t divide(const Builder *b, const Subtree *subtree, Run runs[BVH_WIDTH])
{
    bool halve = subtree->level >= HEURISTIC_LEVELS;
    uint32_t width = 1;
    Run *run;
    for (runs[0] = subtree->run; width < BVH_WIDTH && (run = run_to_split(runs, width, halve));) {
        uint32_t left = halve ? run->count / 2 : partition(b, run);
        runs[width++] = run_measure(b, run->first + left, run->count - left);
        *run = run_measure(b, run->first, left);
    }
    while ((run = run_to_open(runs, width, BVH_WIDTH - width))) {
        for (uint32_t i = 1; i < run->count; i++)
            runs[width++] = run_measure(b, run->first + i, 1);
        *run = run_measure(b, run->first, 1);
    }
    return width;
}

static Box box_padded(Box box)
{
    Lanes pad = lanes_max(lanes_abs(box.low), lanes_abs(box.high)) * (8 * FLT_EPSILON);
    return (Box){box.low - pad, box.high + pad};
}

static void set_box(BvhNode *node, uint32_t slot, Box box)
{
    box = box_padded(box);
    for (int axis = 0; axis < 3; axis++) {
        node->planes[axis][0][slot] = box.low[axis];
        node->planes[axis][1][slot] = box.high[axis];
    }
}

static void set_flags(BvhNode *node, uint32_t slot, uint32_t flags)
{
    for (uint32_t wanted = 1; wanted <= BVH_ALL_FLAGS; wanted++)
        node->children_with[wanted] |= (uint16_t)(((flags & wanted) != 0) << slot);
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
    Box all = box_padded(subtree->run.box);
    *node = (BvhNode){.low = float3_of_four(all.low), .high = float3_of_four(all.high)};
    for (uint32_t slot = 0, width = divide(b, subtree, runs); slot < width; slot++) {
        const Run *run = &runs[slot];
        set_box(node, slot, run->box);
        set_flags(node, slot, run->flags);
        if (run->count == 1) {
            node->items |= (uint16_t)(1 << slot);
            node->links[slot] = ~b->items[run->first].id;
        } else {
            uint32_t child = b->node_count++;
            node->links[slot] = (int32_t)child;
            build(b, &(Subtree){*run, child, subtree->level + 1}, task_size);
        }
    }
}

static void build_task(void *builder, size_t index)
{
    Builder *b = builder;
    build(b, (const Subtree *)b->tasks.data + index, 0);
}

bool bvh_build(Bvh *bvh, BvhItem *items, size_t count, const Runner *runner, Error *error)
{
    *bvh = (Bvh){0};
    if (count == 0)
        return true;
    if (count > BVH_MOST_ITEMS)
        return error_set(error, ERROR_LIMIT, "more than %d things to trace", BVH_MOST_ITEMS);
    /* A node with nodes below it holds more than BVH_WIDTH items that are not under another such
     * node, or is full; the rest hold two or more. Pages past the last node are never touched. */
    size_t most_nodes = count / 2 + count / (BVH_WIDTH / 2) + 1;
    Builder b = {.items = items,
                 .nodes = memory_for_table(most_nodes, sizeof(BvhNode)),
                 .node_count = 1,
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

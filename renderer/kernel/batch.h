/* Rays waiting to be traced together.
 *
 * A batch is traced packet by packet, and the rays that its hits give rise to are packed, with no
 * gaps, into a batch one level down. So lanes stay full however few rays go on. When that batch is
 * done, each of its colours is added to its parent's. A ray's colour is thus summed in the same
 * order whatever the width of a packet. */
#pragma once

#include "renderer/geometry/ray.h"

enum { BATCH_RAYS = 1024, BATCH_PACKETS = BATCH_RAYS / LANE_COUNT };

/* One value for each ray, and room for a whole packet to be stored at the very end. */
typedef union {
    Lanes packets[BATCH_PACKETS + 1];
    float floats[BATCH_RAYS + LANE_COUNT];
    int32_t ints[BATCH_RAYS + LANE_COUNT];
} Column;

typedef struct {
    Column x, y, z;
} Columns;

typedef struct {
    Columns origin, direction;
    Column throughput; /* the product of the largest factors on the way here */
    Column key;        /* of its random numbers */
    Column pdf;        /* with which a path drew its direction; 0 if it had no choice */
    Column parent;
    Columns factor; /* by which its colour counts in its parent's */
    Columns color;
    int count;
} Batch;

/* The rays that one packet gives rise to. */
typedef struct {
    Ray ray;
    Color factor;
    Lanes throughput, pdf;
    Words key;
} SpawnedRay;

INLINE Vec3 columns_load(const Columns *c, int packet)
{
    return (Vec3){c->x.packets[packet], c->y.packets[packet], c->z.packets[packet]};
}

INLINE void columns_store(Columns *c, int packet, Vec3 v)
{
    c->x.packets[packet] = v.x;
    c->y.packets[packet] = v.y;
    c->z.packets[packet] = v.z;
}

INLINE int batch_packets(const Batch *batch)
{
    return (batch->count + LANE_COUNT - 1) / LANE_COUNT;
}

INLINE Mask batch_active(const Batch *batch, int packet)
{
    return mask_of_first(batch->count - packet * LANE_COUNT);
}

INLINE Ray batch_ray(const Batch *batch, int packet)
{
    return (Ray){columns_load(&batch->origin, packet), columns_load(&batch->direction, packet)};
}

/* Sets a packet of rays that start a tree. */
INLINE void batch_set_roots(Batch *batch, int packet, Ray ray, Words key)
{
    columns_store(&batch->origin, packet, ray.origin);
    columns_store(&batch->direction, packet, ray.direction);
    batch->throughput.packets[packet] = lanes_of(1);
    batch->key.packets[packet] = (Lanes)key;
}

INLINE void column_append(Column *column, int at, Ints order, Lanes values)
{
    Lanes packed = lanes_permute(values, order);
    memcpy(&column->floats[at], &packed, sizeof packed);
}

INLINE void columns_append(Columns *c, int at, Ints order, Vec3 v)
{
    column_append(&c->x, at, order, v.x);
    column_append(&c->y, at, order, v.y);
    column_append(&c->z, at, order, v.z);
}

INLINE void batch_append(Batch *batch, Mask mask, int parent_packet, const SpawnedRay *child)
{
    if (!mask_any(mask))
        return;
    Ints order = mask_packing(mask);
    int at = batch->count;
    columns_append(&batch->origin, at, order, child->ray.origin);
    columns_append(&batch->direction, at, order, vec3_unit(child->ray.direction));
    columns_append(&batch->factor, at, order, child->factor);
    column_append(&batch->throughput, at, order, child->throughput);
    column_append(&batch->pdf, at, order, child->pdf);
    column_append(&batch->key, at, order, (Lanes)child->key);
    Ints parents = order + parent_packet * LANE_COUNT;
    memcpy(&batch->parent.ints[at], &parents, sizeof parents);
    batch->count += mask_count(mask);
}

INLINE void column_add_at(Column *column, int at, Lanes values)
{
    Lanes sum;
    memcpy(&sum, &column->floats[at], sizeof sum);
    sum += values;
    memcpy(&column->floats[at], &sum, sizeof sum);
}

INLINE void columns_add_at(Columns *c, int at, Vec3 v)
{
    column_add_at(&c->x, at, v.x);
    column_add_at(&c->y, at, v.y);
    column_add_at(&c->z, at, v.z);
}

INLINE void batch_add_to_parents(const Batch *children, Batch *parents)
{
    for (int packet = 0; packet < batch_packets(children); packet++) {
        Color share = vec3_mul(columns_load(&children->factor, packet),
                               columns_load(&children->color, packet));
        const int32_t *parent = &children->parent.ints[packet * LANE_COUNT];
        int left = children->count - packet * LANE_COUNT;
        if (left >= LANE_COUNT && parent[LANE_COUNT - 1] - parent[0] == LANE_COUNT - 1) {
            columns_add_at(&parents->color, parent[0], share); /* they lie in a row */
            continue;
        }
        for (int lane = 0; lane < LANE_COUNT && lane < left; lane++) {
            parents->color.x.floats[parent[lane]] += share.x[lane];
            parents->color.y.floats[parent[lane]] += share.y[lane];
            parents->color.z.floats[parent[lane]] += share.z[lane];
        }
    }
}

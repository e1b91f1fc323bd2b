#include "renderer/geometry/mesh_bvh.h"

#include <stdlib.h>

#include "renderer/base/lanes.h"
#include "renderer/base/memory.h"

enum {
    NODES_PER_TASK = 128,
    WORTH_A_THREAD = 4096 /* triangles */
};

static const float *corner_of(const Mesh *mesh, size_t triangle, int corner)
{
    return mesh->positions + 3 * (size_t)mesh->position_indices[3 * triangle + corner];
}

/* The spare float after the positions lets each be read as four. */
INLINE BvhItem box_of(const Mesh *mesh, size_t first_triangle, size_t count)
{
    BvhItem box = {.low = lanes_of(INFINITY), .high = lanes_of(-INFINITY)};
    for (size_t i = first_triangle; i < first_triangle + count; i++) {
        for (int corner = 0; corner < 3; corner++) {
            Lanes p;
            memcpy(&p, corner_of(mesh, i, corner), sizeof p);
            box.low = lanes_min(box.low, p);
            box.high = lanes_max(box.high, p);
        }
    }
    return box;
}

static Bounds bounds_of(BvhItem box)
{
    return (Bounds){vector_from_floats(box.min), vector_from_floats(box.max)};
}

Bounds mesh_bounds(const Mesh *mesh)
{
    return bounds_of(box_of(mesh, 0, mesh->triangle_count));
}

INLINE Vector face_vector(const Mesh *mesh, size_t triangle)
{
    Vector a = vector_from_floats(corner_of(mesh, triangle, 0));
    return vector_cross(vector_sub(vector_from_floats(corner_of(mesh, triangle, 1)), a),
                        vector_sub(vector_from_floats(corner_of(mesh, triangle, 2)), a));
}

Vector mesh_face_vector(const Mesh *mesh, size_t triangle)
{
    return face_vector(mesh, triangle);
}

INLINE void store_unit(float *out, Vector v)
{
    Float3 unit = float3_of(vector_unit(v));
    out[0] = unit.x;
    out[1] = unit.y;
    out[2] = unit.z;
}

/* Each vertex gets the area-weighted mean of its faces' normals. */
static bool make_normals(Mesh *mesh, const Runner *runner)
{
    /* Not calloc: a fresh page that is read before it is written faults twice. */
    Vector *sums = memory_for_table(mesh->position_count, sizeof *sums);
    mesh->normals = calloc(mesh->position_count, sizeof(float[3]));
    mesh->normal_count = mesh->position_count;
    bool ok = sums && mesh->normals;
    if (ok)
        memset(sums, 0, mesh->position_count * sizeof *sums);
    for (size_t i = 0; ok && i < mesh->triangle_count; i++) {
        ok = runner_keep_going_at(runner, i);
        Vector face = face_vector(mesh, i);
        for (int corner = 0; corner < 3; corner++) {
            Vector *sum = &sums[mesh->position_indices[3 * i + corner]];
            *sum = vector_add(*sum, face);
        }
    }
    for (size_t i = 0; ok && i < mesh->position_count; i++)
        store_unit(mesh->normals + 3 * i, sums[i]);
    free(sums);
    return ok;
}

static bool prepare_normals(MeshBvh *mesh_bvh, const Runner *runner)
{
    Mesh *mesh = &mesh_bvh->mesh;
    mesh_bvh->has_normals = mesh->normals != NULL;
    if (!mesh->normals)
        return make_normals(mesh, runner);
    for (size_t i = 0; i < mesh->normal_count; i++)
        store_unit(mesh->normals + 3 * i, vector_from_floats(mesh->normals + 3 * i));
    return true;
}

INLINE Triangle triangle_of(const Mesh *mesh, size_t number)
{
    Triangle triangle = {.normal = float3_of(vector_unit(face_vector(mesh, number))),
                         .number = (int32_t)number};
    for (int i = 0; i < 3; i++)
        memcpy(triangle.corners[i], corner_of(mesh, number, i), sizeof triangle.corners[i]);
    return triangle;
}

typedef struct {
    PartBvh *part;
    uint32_t *firsts; /* where each task's triangles go */
} Copying;

static void lay_out_nodes(void *argument, size_t first, size_t end)
{
    const Copying *copying = argument;
    PartBvh *part = copying->part;
    uint32_t start = copying->firsts[first / NODES_PER_TASK], next = start;
    for (size_t i = first; i < end; i++) {
        BvhNode *node = &part->bvh.nodes[i];
        for (unsigned left = node->items; left; left &= left - 1) {
            int32_t *link = &node->links[__builtin_ctz(left)], number = ~*link;
            __builtin_prefetch(&part->mesh->position_indices[3 * (size_t)number]);
            part->triangles[next].number = number;
            *link = ~(int32_t)next++;
        }
    }
    for (uint32_t i = start; i < next; i++)
        part->triangles[i] = triangle_of(part->mesh, (size_t)part->triangles[i].number);
}

/* Puts the triangles in the order of the nodes, whose links then point at the copies. */
static bool lay_out_triangles(PartBvh *part, const Runner *runner)
{
    Copying copying = {part, calloc(part->bvh.node_count / NODES_PER_TASK + 2, sizeof(uint32_t))};
    if (!copying.firsts)
        return false;
    for (uint32_t i = 0, count = 0; i < part->bvh.node_count; i++)
        copying.firsts[i / NODES_PER_TASK + 1] = count += bits_count(part->bvh.nodes[i].items);
    runner_spread_ranges(runner, part->bvh.node_count, NODES_PER_TASK, lay_out_nodes, &copying);
    free(copying.firsts);
    return true;
}

static bool build_hierarchy(PartBvh *out, const Runner *runner, Error *error)
{
    size_t first = out->part->first, count = out->part->count;
    BvhItem *items = memory_for_table(count, sizeof *items);
    out->triangles = memory_for_table(count, sizeof *out->triangles);
    bool ok = (items && out->triangles) || error_no_memory(error);
    for (size_t i = 0; ok && i < count; i++) {
        ok = runner_keep_going_at(runner, i) || error_stopped(error);
        items[i] = box_of(out->mesh, first + i, 1);
        items[i].id = (int32_t)(first + i);
        items[i].flags = BVH_ALL_FLAGS;
    }
    ok = ok && bvh_build(&out->bvh, items, count, runner, error);
    free(items);
    return ok && (lay_out_triangles(out, runner) || error_no_memory(error));
}

static bool build_part(MeshBvh *mesh_bvh, size_t index, const Runner *runner, Error *error)
{
    const Mesh *mesh = &mesh_bvh->mesh;
    const MeshPart *part = &mesh->parts[index];
    PartBvh *out = &mesh_bvh->parts[index];
    *out = (PartBvh){mesh, part, .bounds = bounds_of(box_of(mesh, part->first, part->count))};
    if (!runner_keep_going(runner))
        return error_stopped(error);
    bool ok = build_hierarchy(out, runner, error);
    mesh_bvh->bytes += part->count * sizeof(Triangle) + out->bvh.node_count * sizeof(BvhNode);
    return ok;
}

static size_t mesh_bytes(const Mesh *mesh)
{
    size_t index_lists = 1 + (mesh->normal_indices != NULL) + (mesh->uv_indices != NULL);
    return sizeof(float[3]) * (mesh->position_count + mesh->normal_count) +
           sizeof(float[2]) * mesh->uv_count +
           sizeof(uint32_t[3]) * mesh->triangle_count * index_lists +
           (sizeof(MeshPart) + sizeof(PartBvh)) * mesh->part_count;
}

typedef struct {
    MeshBvh *mesh_bvh;
    const Runner *runner;
    Error *error;
    bool has_parts, has_normals;
} Making;

/* A hierarchy's top is built on one thread, which leaves another for the normals. */
static void make_half(void *argument, size_t half)
{
    Making *m = argument;
    if (half == 1) {
        m->has_normals = prepare_normals(m->mesh_bvh, m->runner);
        return;
    }
    m->has_parts = true;
    for (size_t i = 0; m->has_parts && i < m->mesh_bvh->mesh.part_count; i++)
        m->has_parts = build_part(m->mesh_bvh, i, m->runner, m->error);
}

MeshBvh *mesh_bvh_create(Mesh *mesh, const Runner *runner, Error *error)
{
    MeshBvh *mesh_bvh = calloc(1, sizeof *mesh_bvh);
    if (!mesh_bvh) {
        mesh_free(mesh);
        error_no_memory(error);
        return NULL;
    }
    mesh_bvh->mesh = *mesh;
    *mesh = (Mesh){0};
    mesh_bvh->parts = calloc(mesh_bvh->mesh.part_count, sizeof *mesh_bvh->parts);
    Making making = {mesh_bvh, runner, .error = error};
    if (mesh_bvh->parts)
        runner_spread(mesh_bvh->mesh.triangle_count < WORTH_A_THREAD ? NULL : runner, 2, make_half,
                      &making);
    mesh_bvh->bytes += mesh_bytes(&mesh_bvh->mesh);
    if (making.has_parts && making.has_normals)
        return mesh_bvh;
    if (!making.has_normals)
        error_of_work(error, runner);
    mesh_bvh_destroy(mesh_bvh);
    return NULL;
}

void mesh_bvh_destroy(MeshBvh *mesh_bvh)
{
    if (!mesh_bvh)
        return;
    for (size_t i = 0; mesh_bvh->parts && i < mesh_bvh->mesh.part_count; i++) {
        bvh_free(&mesh_bvh->parts[i].bvh);
        free(mesh_bvh->parts[i].triangles);
    }
    free(mesh_bvh->parts);
    mesh_free(&mesh_bvh->mesh);
    free(mesh_bvh);
}

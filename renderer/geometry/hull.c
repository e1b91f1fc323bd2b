#include "renderer/geometry/hull.h"

#include <stdlib.h>

enum {
    LEAF_TRIANGLES = 4,
    /* Parts at least this large go to Embree; docs/architecture.md has the measurements. */
    EMBREE_TRIANGLES = 250000,
    EMBREE_BYTES_PER_TRIANGLE = 80,
};

static Vector corner_of(const Mesh *mesh, size_t triangle, int corner)
{
    return vector_from_floats(mesh->positions +
                              3 * (size_t)mesh->position_indices[3 * triangle + corner]);
}

Bounds mesh_bounds(const Mesh *mesh, size_t first_triangle, size_t count)
{
    Bounds bounds = bounds_empty();
    for (size_t i = first_triangle; i < first_triangle + count; i++) {
        for (int corner = 0; corner < 3; corner++) {
            Vector p = corner_of(mesh, i, corner);
            bounds = bounds_join(bounds, (Bounds){p, p});
        }
    }
    return bounds;
}

Vector mesh_face_vector(const Mesh *mesh, size_t triangle)
{
    Vector a = corner_of(mesh, triangle, 0);
    return vector_cross(vector_sub(corner_of(mesh, triangle, 1), a),
                        vector_sub(corner_of(mesh, triangle, 2), a));
}

static void store_unit(float *out, Vector v)
{
    Float3 unit = float3_of(vector_unit(v));
    out[0] = unit.x;
    out[1] = unit.y;
    out[2] = unit.z;
}

/* Each vertex gets the area-weighted mean of its faces' normals. */
static bool make_normals(Mesh *mesh)
{
    Vector *sums = calloc(mesh->position_count, sizeof *sums);
    mesh->normals = calloc(mesh->position_count, sizeof(float[3]));
    mesh->normal_count = mesh->position_count;
    bool ok = sums && mesh->normals;
    for (size_t i = 0; ok && i < mesh->triangle_count; i++) {
        Vector face = mesh_face_vector(mesh, i);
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

static bool prepare_normals(Hull *hull)
{
    Mesh *mesh = &hull->mesh;
    hull->has_normals = mesh->normals != NULL;
    if (!mesh->normals)
        return make_normals(mesh);
    for (size_t i = 0; i < mesh->normal_count; i++)
        store_unit(mesh->normals + 3 * i, vector_from_floats(mesh->normals + 3 * i));
    return true;
}

static Triangle triangle_of(const Mesh *mesh, size_t number)
{
    return (Triangle){float3_of(corner_of(mesh, number, 0)), float3_of(corner_of(mesh, number, 1)),
                      float3_of(corner_of(mesh, number, 2)),
                      float3_of(vector_unit(mesh_face_vector(mesh, number))), (int32_t)number};
}

static bool build_own(HullPart *out, const Runner *runner, Error *error)
{
    size_t first = out->part->first, count = out->part->count;
    BvhItem *items = malloc(count * sizeof *items);
    out->triangles = malloc(count * sizeof *out->triangles);
    bool ok = (items && out->triangles) || error_no_memory(error);
    for (size_t i = 0; ok && i < count; i++)
        items[i] = bvh_item_of(mesh_bounds(out->mesh, first + i, 1), first + i, UINT8_MAX);
    ok = ok && bvh_build(&out->bvh, items, count, LEAF_TRIANGLES, runner, error);
    for (size_t i = 0; ok && i < count; i++)
        out->triangles[i] = triangle_of(out->mesh, items[i].id);
    free(items);
    return ok;
}

static bool build_part(Hull *hull, size_t index, const Runner *runner, Error *error)
{
    const Mesh *mesh = &hull->mesh;
    const MeshPart *part = &mesh->parts[index];
    HullPart *out = &hull->parts[index];
    *out = (HullPart){mesh, part, .bounds = mesh_bounds(mesh, part->first, part->count)};
    if (!runner_keep_going(runner))
        return error_stopped(error);
    if (part->count >= (getenv("EMB") ? (size_t)atol(getenv("EMB")) : EMBREE_TRIANGLES)) {
        hull->bytes += part->count * EMBREE_BYTES_PER_TRIANGLE;
        return (out->embree = embree_build(mesh, part, runner, error)) != NULL;
    }
    bool ok = build_own(out, runner, error);
    hull->bytes += part->count * sizeof(Triangle) + out->bvh.node_count * sizeof(BvhNode);
    return ok;
}

static size_t mesh_bytes(const Mesh *mesh)
{
    size_t index_lists = 1 + (mesh->normal_indices != NULL) + (mesh->uv_indices != NULL);
    return sizeof(float[3]) * (mesh->position_count + mesh->normal_count) +
           sizeof(float[2]) * mesh->uv_count +
           sizeof(uint32_t[3]) * mesh->triangle_count * index_lists +
           (sizeof(MeshPart) + sizeof(HullPart)) * mesh->part_count;
}

Hull *hull_create(Mesh *mesh, const Runner *runner, Error *error)
{
    Hull *hull = calloc(1, sizeof *hull);
    if (!hull) {
        mesh_free(mesh);
        error_no_memory(error);
        return NULL;
    }
    hull->mesh = *mesh;
    *mesh = (Mesh){0};
    hull->parts = calloc(hull->mesh.part_count, sizeof *hull->parts);
    bool ok = (hull->parts && prepare_normals(hull)) || error_no_memory(error);
    hull->bytes = mesh_bytes(&hull->mesh);
    for (size_t i = 0; ok && i < hull->mesh.part_count; i++)
        ok = build_part(hull, i, runner, error);
    if (ok)
        return hull;
    hull_destroy(hull);
    return NULL;
}

void hull_destroy(Hull *hull)
{
    if (!hull)
        return;
    for (size_t i = 0; hull->parts && i < hull->mesh.part_count; i++) {
        embree_destroy(hull->parts[i].embree);
        bvh_free(&hull->parts[i].bvh);
        free(hull->parts[i].triangles);
    }
    free(hull->parts);
    mesh_free(&hull->mesh);
    free(hull);
}

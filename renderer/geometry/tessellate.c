#include "renderer/geometry/tessellate.h"

#include <stdlib.h>

#include "renderer/base/float3.h"
#include "renderer/geometry/polygon.h"

static bool mesh_allocate(Mesh *mesh, size_t vertices, size_t triangles, bool normals, bool uvs)
{
    *mesh = (Mesh){
        .positions = calloc(3 * vertices + 1, sizeof(float)),
        .normals = normals ? calloc(vertices, sizeof(float[3])) : NULL,
        .uvs = uvs ? calloc(vertices, sizeof(float[2])) : NULL,
        .position_count = vertices,
        .normal_count = normals ? vertices : 0,
        .uv_count = uvs ? vertices : 0,
        .position_indices = calloc(triangles, sizeof(uint32_t[3])),
        .triangle_count = triangles,
        .parts = calloc(1, sizeof(MeshPart)),
    };
    if (mesh->parts)
        mesh->parts[mesh->part_count++].count = triangles;
    return mesh->positions && mesh->position_indices && mesh->parts &&
           (mesh->normals || !normals) && (mesh->uvs || !uvs);
}

static void store(float *table, size_t index, int dimensions, Vector v)
{
    float values[] = {float_of(v.x), float_of(v.y), float_of(v.z)};
    for (int i = 0; i < dimensions; i++)
        table[index * dimensions + i] = values[i];
}

static bool add_polygon(const Mesh *mesh, const uint32_t *corners, size_t count, uint32_t *out)
{
    if (!polygon_triangulate(mesh->positions, corners, count, out))
        return false;
    for (size_t i = 0; i < 3 * (count - 2); i++)
        out[i] = corners[out[i]];
    return true;
}

static bool tessellate_lists(const Object *object, Vector anchor, const Runner *runner, Mesh *mesh)
{
    const Faces *faces = &object->faces;
    size_t triangles = faces->count ? faces->corner_count - 2 * faces->count : 1;
    if (!mesh_allocate(mesh, object->vertices.count, triangles, object->normals.count,
                       object->uvs.count))
        return false;
    for (size_t i = 0; i < object->vertices.count; i++) {
        store(mesh->positions, i, 3, vector_sub(object->vertices.items[i], anchor));
        if (mesh->normals)
            store(mesh->normals, i, 3, vector_unit(object->normals.items[i]));
        if (mesh->uvs)
            store(mesh->uvs, i, 2, object->uvs.items[i]);
    }
    if (!faces->count)
        return add_polygon(mesh, (uint32_t[]){0, 1, 2}, 3, mesh->position_indices);
    const uint32_t *corners = faces->corners;
    uint32_t *out = mesh->position_indices;
    for (size_t i = 0; i < faces->count; i++) {
        if ((faces->sizes[i] > 3 && !runner_keep_going(runner)) ||
            !add_polygon(mesh, corners, faces->sizes[i], out))
            return false;
        corners += faces->sizes[i];
        out += 3 * (faces->sizes[i] - 2);
    }
    return true;
}

/* The seam's vertices appear twice, for their two u values, at exactly the same place. */
static bool place_sphere_vertices(Mesh *mesh, uint32_t segments, uint32_t rings,
                                  const Runner *runner)
{
    for (uint32_t ring = 0, index = 0; ring <= rings; ring++) {
        if (!runner_keep_going(runner))
            return false;
        double v = (double)ring / rings, radius = ring > 0 && ring < rings ? sin(M_PI * v) : 0;
        for (uint32_t segment = 0; segment <= segments; segment++, index++) {
            double angle = segment < segments ? 2 * M_PI * segment / segments : 0;
            Vector p = {radius * cos(angle), -cos(M_PI * v), -radius * sin(angle)};
            store(mesh->positions, index, 3, p);
            store(mesh->normals, index, 3, p);
            store(mesh->uvs, index, 2, (Vector){(double)segment / segments, v, 0});
        }
    }
    return true;
}

static uint32_t *add_triangle(uint32_t *out, uint32_t a, uint32_t b, uint32_t c)
{
    out[0] = a;
    out[1] = b;
    out[2] = c;
    return out + 3;
}

static bool tessellate_sphere(uint32_t segments, const Runner *runner, Mesh *mesh)
{
    uint32_t rings = (uint32_t)sphere_rings(segments), row = segments + 1;
    if (!mesh_allocate(mesh, (size_t)row * (rings + 1), (size_t)2 * segments * (rings - 1), true,
                       true) ||
        !place_sphere_vertices(mesh, segments, rings, runner))
        return false;
    uint32_t *out = mesh->position_indices;
    for (uint32_t ring = 0; ring < rings; ring++) {
        for (uint32_t i = ring * row; i < ring * row + segments; i++) {
            if (ring > 0)
                out = add_triangle(out, i, i + 1, i + row + 1);
            if (ring < rings - 1)
                out = add_triangle(out, i, i + row + 1, i + row);
        }
    }
    return true;
}

bool tessellate_object(const Object *object, Vector anchor, const Runner *runner, Mesh *mesh)
{
    return object->type == OBJECT_SPHERE
               ? tessellate_sphere((uint32_t)object->segments, runner, mesh)
               : tessellate_lists(object, anchor, runner, mesh);
}

bool tessellate_polygon(const Points *vertices, Mesh *mesh)
{
    if (!mesh_allocate(mesh, vertices->count, vertices->count - 2, false, false))
        return false;
    uint32_t *corners = calloc(vertices->count, sizeof *corners);
    for (uint32_t i = 0; corners && i < vertices->count; i++) {
        store(mesh->positions, i, 3, vector_sub(vertices->items[i], vertices->items[0]));
        corners[i] = i;
    }
    bool ok = corners && add_polygon(mesh, corners, vertices->count, mesh->position_indices);
    free(corners);
    return ok;
}

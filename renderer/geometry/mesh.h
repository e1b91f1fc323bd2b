/* A triangle mesh as a file or a scene gives it. */
#pragma once

#include "renderer/base/bytes.h"
#include "renderer/base/limits.h"
#include "renderer/base/runner.h"

/* A run of triangles with one material. The parts cover all triangles, in order, and none is empty.
 */
typedef struct {
    char *material; /* an OBJ's `usemtl` name; NULL if it has none */
    size_t first, count;
} MeshPart;

/* Every array is from malloc. Every index is in range and every number finite. */
typedef struct {
    float *positions; /* x, y, z each, and one spare float at the end for 16-byte reads */
    float *normals;   /* x, y, z each, of any length, or NULL; zero stands for the face's own */
    float *uvs;       /* u, v each, or NULL */
    size_t position_count, normal_count, uv_count;
    uint32_t *position_indices; /* three a triangle, counter-clockwise from the front */
    uint32_t *normal_indices;   /* likewise; NULL when position_indices serve for normals too */
    uint32_t *uv_indices;       /* likewise */
    size_t triangle_count;
    MeshPart *parts;
    size_t part_count;
} Mesh;

/* Leaves the mesh as {0}. */
void mesh_free(Mesh *mesh);

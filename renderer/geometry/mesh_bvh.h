/* A mesh made ready to trace, in its own space, so that any number of objects can share it. */
#pragma once

#include "renderer/base/float3.h"
#include "renderer/geometry/bvh.h"
#include "renderer/geometry/mesh.h"

typedef struct {
    Vector min, max;
} Bounds;

typedef struct {
    float corners[3][3];
    Float3 normal;  /* worked out in double precision, which slivers need */
    int32_t number; /* in the mesh */
} Triangle;

/* One MeshPart. */
typedef struct {
    const Mesh *mesh;
    const MeshPart *part;
    Bounds bounds;
    Bvh bvh;
    Triangle *triangles; /* those of one node lie together */
} PartBvh;

typedef struct {
    Mesh mesh;        /* always with unit normals: its own, or made from its faces */
    bool has_normals; /* of its own */
    PartBvh *parts;
    size_t bytes;
} MeshBvh;

/* About how much memory a triangle takes while its BVH is being built. */
enum { MESH_BVH_BYTES_PER_TRIANGLE = 200 };

/* Takes the mesh over, even on failure. */
MeshBvh *mesh_bvh_create(Mesh *mesh, const Runner *runner, Error *error);
void mesh_bvh_destroy(MeshBvh *mesh_bvh);

Bounds mesh_bounds(const Mesh *mesh);
/* (b − a) × (c − a): along the front normal, and twice as long as the triangle's area. */
Vector mesh_face_vector(const Mesh *mesh, size_t triangle);

static inline Bounds bounds_empty(void)
{
    return (Bounds){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static inline Bounds bounds_join(Bounds a, Bounds b)
{
    return (Bounds){vector_min(a.min, b.min), vector_max(a.max, b.max)};
}

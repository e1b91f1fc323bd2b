/* What the OBJ, PLY and STL readers share: they add vertices and faces in any order, and
 * mesh_builder_finish makes the Mesh. A builder belongs to one thread. */
#pragma once

#include "renderer/geometry/mesh.h"

typedef enum { MESH_POSITION, MESH_UV, MESH_NORMAL, MESH_ATTRIBUTES } MeshAttribute;

#define MESH_NO_INDEX UINT32_MAX

/* Each index is from 0; only a position's may not be MESH_NO_INDEX. The reader checks that they
 * are in range by the time it is done. */
typedef struct {
    uint32_t index[MESH_ATTRIBUTES];
} MeshCorner;

/* Starts as zero, but for its first three fields. */
typedef struct {
    const Limits *limits;
    const Runner *runner;
    Error *error;
    Buffer values[MESH_ATTRIBUTES];  /* floats */
    Buffer indices[MESH_ATTRIBUTES]; /* three a triangle, up to the last triangle that has any */
    Buffer polygons;                 /* the faces with more than three corners */
    Buffer parts;
    size_t triangle_count;
    MeshCorner fan[2]; /* the open face's first corner and its latest */
    size_t corner_count;
    unsigned steps;
} MeshBuilder;

static inline size_t mesh_attribute_width(MeshAttribute attribute)
{
    return attribute == MESH_UV ? 2 : 3;
}

static inline size_t mesh_builder_count(const MeshBuilder *builder, MeshAttribute attribute)
{
    return builder->values[attribute].size / (mesh_attribute_width(attribute) * sizeof(float));
}

/* Call once for every line or record: fails when the Runner says to stop. */
static inline bool mesh_builder_step(MeshBuilder *builder)
{
    return ++builder->steps % 1024 != 0 || runner_keep_going(builder->runner) ||
           error_stopped(builder->error);
}

bool mesh_builder_add_value(MeshBuilder *builder, MeshAttribute attribute, const float *value);
/* A face is its corners in order, then end_face. One with fewer than three adds nothing. */
bool mesh_builder_add_corner(MeshBuilder *builder, const MeshCorner *corner);
bool mesh_builder_end_face(MeshBuilder *builder);
/* A whole face at once, with positions only. */
bool mesh_builder_add_triangle(MeshBuilder *builder, const uint32_t positions[3]);
/* The faces that follow have this material. */
bool mesh_builder_use_material(MeshBuilder *builder, Bytes name);
/* Adds everything in another builder, as if its calls were made here. The caller sees to the limit
 * on triangles, and neither may have an open face. */
bool mesh_builder_add_all(MeshBuilder *builder, const MeshBuilder *other);

/* Moves what was built into `mesh`. The builder still has to be freed. */
bool mesh_builder_finish(MeshBuilder *builder, Mesh *mesh);
void mesh_builder_free(MeshBuilder *builder);

/* The readers. Text is already decoded. */
bool obj_read(Bytes text, MeshBuilder *builder);
bool ply_read(Bytes file, MeshBuilder *builder);
bool stl_read_text(Bytes text, MeshBuilder *builder);
bool stl_read_binary(Bytes file, MeshBuilder *builder);
/* Whether the file is exactly as long as a binary STL's header says. */
bool stl_has_binary_size(Bytes file);

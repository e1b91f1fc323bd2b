/* For the unit tests and the fuzzer: reads an OBJ text whole, then in pieces. */
#pragma once

#include <string.h>

#include "renderer/formats/obj.h"

static inline void describe_array(Buffer *out, const void *items, size_t count, size_t size)
{
    buffer_printf(out, "[%zu]", items ? count : 0);
    buffer_append(out, items, items ? count * size : 0);
}

/* Every byte of the mesh, or of the error. */
static inline Buffer describe_obj(Bytes text, size_t piece_bytes, const Limits *limits,
                                  const Runner *runner)
{
    Buffer out = {0};
    Error error = {0};
    Mesh m = {0};
    MeshBuilder builder = {.limits = limits, .runner = runner, .error = &error};
    if (!obj_read_in_pieces(text, piece_bytes, &builder) || !mesh_builder_finish(&builder, &m))
        buffer_printf(&out, "error %d at %d:%d: %s", error.kind, error.line, error.column,
                      error.detail);
    describe_array(&out, m.positions, m.position_count, sizeof(float[3]));
    describe_array(&out, m.normals, m.normal_count, sizeof(float[3]));
    describe_array(&out, m.uvs, m.uv_count, sizeof(float[2]));
    describe_array(&out, m.position_indices, m.triangle_count, sizeof(uint32_t[3]));
    describe_array(&out, m.normal_indices, m.triangle_count, sizeof(uint32_t[3]));
    describe_array(&out, m.uv_indices, m.triangle_count, sizeof(uint32_t[3]));
    for (const MeshPart *part = m.parts; part && part < m.parts + m.part_count; part++)
        buffer_printf(&out, "%zu+%zu %s\n", part->first, part->count,
                      part->material ? part->material : "(none)");
    mesh_builder_free(&builder);
    mesh_free(&m);
    return out;
}

typedef enum { OBJ_DIFFERS, OBJ_SAME_MESH, OBJ_SAME_ERROR } ObjOutcome;

static inline ObjOutcome obj_twice(Bytes text, size_t piece_bytes, const Limits *limits,
                                   const Runner *runner)
{
    Buffer whole = describe_obj(text, SIZE_MAX, limits, NULL);
    Buffer joined = describe_obj(text, piece_bytes, limits, runner);
    bool same = whole.data && joined.data && whole.size == joined.size &&
                memcmp(whole.data, joined.data, whole.size) == 0;
    bool failed = bytes_start_with(buffer_bytes(&whole), "error");
    buffer_free(&whole);
    buffer_free(&joined);
    return !same ? OBJ_DIFFERS : failed ? OBJ_SAME_ERROR : OBJ_SAME_MESH;
}

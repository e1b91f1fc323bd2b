/* What obj.c, which knows the statements, gives obj_pieces.c, which shares a long file out. */
#pragma once

#include "renderer/base/scan.h"
#include "renderer/formats/mesh_builder.h"

typedef struct {
    Scanner scanner;
    MeshBuilder *builder;
    int64_t counts[MESH_ATTRIBUTES];
    /* The highest number used before it was defined, and where. */
    int64_t awaited[MESH_ATTRIBUTES];
    const uint8_t *awaited_at[MESH_ATTRIBUTES];
    bool is_apart; /* from the lines before its own, so that it cannot count back from -1 */
} ObjReader;

/* Reads every statement that starts before `stop`. */
bool obj_read_until(ObjReader *reader, const uint8_t *stop);
/* After the last statement. */
bool obj_finish(ObjReader *reader);

static inline void obj_await(ObjReader *r, MeshAttribute attribute, int64_t number,
                             const uint8_t *place)
{
    if (number > r->awaited[attribute]) {
        r->awaited[attribute] = number;
        r->awaited_at[attribute] = place;
    }
}

/* obj_read, with the same mesh or error whatever the size of the pieces. */
bool obj_read_in_pieces(Bytes text, size_t piece_bytes, MeshBuilder *builder);

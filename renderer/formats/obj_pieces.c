/* A long OBJ file is cut at line ends, and the pieces are read apart, on any idle threads. A face
 * may name a vertex that is not defined yet, so a piece needs nothing from the ones before it.
 *
 * They are joined in order. A piece that will not do is read in its place instead: it is the first,
 * or has an error or a backslash, or counts back from -1, or begins inside a continued line. */
#include <stdatomic.h>
#include <stdlib.h>

#include "renderer/formats/obj.h"

enum { PIECE_BYTES = 128 << 10 };

typedef struct {
    const uint8_t *start, *stop;
    ObjReader reader;
    MeshBuilder builder;
    bool is_read;
} Piece;

typedef struct {
    Bytes text;
    ObjReader whole;
    Piece *items;
    atomic_size_t triangle_count; /* so that the limit bounds the memory of all the pieces too */
} Pieces;

/* Returns how many pieces there are; each but the last is longer than `piece_bytes`. */
static size_t cut(Bytes text, size_t piece_bytes, Piece *pieces)
{
    size_t count = 0;
    for (const uint8_t *at = text.data, *end = at + text.size; at < end; count++) {
        size_t left = (size_t)(end - at);
        const uint8_t *line_end =
            left > piece_bytes ? memchr(at + piece_bytes, '\n', left - piece_bytes) : NULL;
        pieces[count].start = at;
        pieces[count].stop = at = line_end ? line_end + 1 : end;
    }
    return count;
}

static bool read_apart(void *argument, size_t index)
{
    Pieces *pieces = argument;
    Piece *piece = &pieces->items[index];
    const MeshBuilder *whole = pieces->whole.builder;
    if (index == 0 || pieces->triangle_count > whole->limits->triangles)
        return true;
    /* A continued line may run through any number of pieces, and each would follow it. */
    if (memchr(piece->start, '\\', (size_t)(piece->stop - piece->start)))
        return true;
    /* On the stack, since neighbouring pieces share cache lines. */
    Error unused;
    MeshBuilder builder = {.limits = whole->limits, .runner = whole->runner, .error = &unused};
    ObjReader reader = {scan_start(pieces->text), &builder, .is_apart = true};
    reader.scanner.start = reader.scanner.at = piece->start; /* an error counts lines from here */
    piece->is_read = obj_read_until(&reader, piece->stop);
    piece->reader = reader;
    piece->builder = builder;
    pieces->triangle_count += builder.triangle_count;
    return true;
}

static bool add_piece(ObjReader *r, const Piece *piece)
{
    r->scanner.at = piece->reader.scanner.at;
    for (MeshAttribute a = 0; a < MESH_ATTRIBUTES; a++) {
        r->counts[a] += piece->reader.counts[a];
        obj_await(r, a, piece->reader.awaited[a], piece->reader.awaited_at[a]);
    }
    return mesh_builder_add_all(r->builder, &piece->builder);
}

static bool join(void *argument, size_t index)
{
    Pieces *pieces = argument;
    Piece *piece = &pieces->items[index];
    ObjReader *r = &pieces->whole;
    size_t room = r->builder->limits->triangles - r->builder->triangle_count;
    bool will_do =
        piece->is_read && r->scanner.at == piece->start && piece->builder.triangle_count <= room;
    bool ok = will_do ? add_piece(r, piece) : obj_read_until(r, piece->stop);
    mesh_builder_free(&piece->builder);
    return ok;
}

bool obj_read_in_pieces(Bytes text, size_t piece_bytes, MeshBuilder *builder)
{
    Pieces pieces = {text,
                     {.scanner = scan_start(text), .builder = builder},
                     .items = calloc(text.size / piece_bytes + 1, sizeof(Piece))};
    if (!pieces.items)
        return error_no_memory(builder->error);
    /* Room that is never written costs nothing, and growing would copy. */
    buffer_reserve(&builder->values[MESH_POSITION], text.size / 4);
    buffer_reserve(&builder->indices[MESH_POSITION], text.size / 2);
    size_t count = cut(text, piece_bytes, pieces.items);
    bool ok = runner_spread_pipeline(builder->runner, count, (Pipeline){read_apart, join, &pieces},
                                     builder->error);
    for (size_t i = 0; i < count; i++)
        mesh_builder_free(&pieces.items[i].builder);
    free(pieces.items);
    return ok && obj_finish(&pieces.whole);
}

bool obj_read(Bytes text, MeshBuilder *builder)
{
    return obj_read_in_pieces(text, runner_threads(builder->runner) > 1 ? PIECE_BYTES : SIZE_MAX,
                              builder);
}

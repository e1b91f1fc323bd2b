/* STL, text and binary. Facets repeat their corners, so equal ones are welded into one vertex,
 * which smooth shading needs. The facets' own normals are often wrong and are never read. */
#include <endian.h>
#include <math.h>
#include <stdlib.h>
#include <sys/random.h>

#include "renderer/base/scan.h"
#include "renderer/formats/mesh_builder.h"

enum { HEADER_SIZE = 84, RECORD_SIZE = 50, FIRST_TABLE_BITS = 8 };

/* An open-addressed table of vertex numbers from 1, at most half full. */
typedef struct {
    MeshBuilder *builder;
    uint32_t *slots;
    int bits;
    uint64_t keys[3]; /* random, so that no file can make its vertices collide */
} Welder;

static Welder welder_start(MeshBuilder *builder)
{
    Welder welder = {.builder = builder};
    if (getrandom(welder.keys, sizeof welder.keys, GRND_NONBLOCK) != sizeof welder.keys)
        for (int i = 0; i < 3; i++)
            welder.keys[i] = UINT64_C(0x9E3779B97F4A7C15) >> (7 * i);
    return welder;
}

static const float *vertex_at(const Welder *w, size_t index)
{
    return (const float *)w->builder->values[MESH_POSITION].data + 3 * index;
}

/* The slot that holds this position, or the empty one where it belongs. */
static uint32_t *find_slot(const Welder *w, const float position[3])
{
    uint32_t words[3];
    memcpy(words, position, sizeof words);
    uint64_t hash = words[0] * w->keys[0] + words[1] * w->keys[1] + words[2] * w->keys[2];
    hash = (hash ^ hash >> 32) * UINT64_C(0x9E3779B97F4A7C15);
    size_t mask = ((size_t)1 << w->bits) - 1;
    for (size_t i = hash >> (64 - w->bits);; i = (i + 1) & mask) {
        const float *held = w->slots[i] ? vertex_at(w, w->slots[i] - 1) : position;
        if (held[0] == position[0] && held[1] == position[1] && held[2] == position[2])
            return &w->slots[i];
    }
}

static bool grow_table(Welder *w, size_t count)
{
    free(w->slots);
    w->bits = w->bits ? w->bits + 2 : FIRST_TABLE_BITS;
    w->slots = calloc((size_t)1 << w->bits, sizeof *w->slots);
    if (!w->slots)
        return error_no_memory(w->builder->error);
    for (size_t i = 0; i < count; i++) {
        if (!mesh_builder_step(w->builder))
            return false;
        *find_slot(w, vertex_at(w, i)) = (uint32_t)i + 1;
    }
    return true;
}

static bool add_corner(Welder *w, const float given[3])
{
    /* Adding zero turns -0 into 0. */
    float position[3] = {given[0] + 0.0f, given[1] + 0.0f, given[2] + 0.0f};
    size_t count = mesh_builder_count(w->builder, MESH_POSITION);
    if ((!w->slots || 2 * count >= (size_t)1 << w->bits) && !grow_table(w, count))
        return false;
    uint32_t *slot = find_slot(w, position);
    if (*slot == 0) {
        if (!mesh_builder_add_value(w->builder, MESH_POSITION, position))
            return false;
        *slot = (uint32_t)count + 1;
    }
    MeshCorner corner = {{*slot - 1, MESH_NO_INDEX, MESH_NO_INDEX}};
    return mesh_builder_add_corner(w->builder, &corner);
}

static uint32_t word_at(const uint8_t *bytes)
{
    uint32_t word;
    memcpy(&word, bytes, sizeof word);
    return le32toh(word);
}

static size_t promised_count(Bytes file)
{
    return word_at(file.data + HEADER_SIZE - 4);
}

bool stl_has_binary_size(Bytes file)
{
    return file.size > HEADER_SIZE && file.size - HEADER_SIZE == promised_count(file) * RECORD_SIZE;
}

/* A record is a normal, three corners and two bytes of no agreed meaning. */
static bool read_record(Welder *w, const uint8_t *record, size_t number)
{
    for (int corner = 1; corner <= 3; corner++) {
        float position[3];
        for (int axis = 0; axis < 3; axis++) {
            uint32_t word = word_at(record + 12 * corner + 4 * axis);
            memcpy(&position[axis], &word, sizeof word);
            if (!isfinite(position[axis]))
                return error_set(w->builder->error, ERROR_INVALID,
                                 "triangle %zu has a coordinate that is not a finite number",
                                 number);
        }
        if (!add_corner(w, position))
            return false;
    }
    return mesh_builder_end_face(w->builder) && mesh_builder_step(w->builder);
}

bool stl_read_binary(Bytes file, MeshBuilder *builder)
{
    size_t count = promised_count(file), room = file.size - HEADER_SIZE;
    /* An exporter that writes to a pipe cannot go back to fill in the count. */
    if (count == 0 && room % RECORD_SIZE == 0)
        count = room / RECORD_SIZE;
    if (count > room / RECORD_SIZE)
        return error_set(builder->error, ERROR_INVALID,
                         "this is no OBJ or PLY file, and as a binary STL it is cut short: it "
                         "promises %zu triangles and holds %zu",
                         count, room / RECORD_SIZE);
    Welder welder = welder_start(builder);
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = read_record(&welder, file.data + HEADER_SIZE + i * RECORD_SIZE, i + 1);
    free(welder.slots);
    return ok;
}

static bool read_vertex(Welder *w, Scanner *s)
{
    float position[3];
    for (int axis = 0; axis < 3; axis++) {
        double number;
        if (!scan_number(s, &number))
            return scan_expected(s, w->builder->error, "a finite number");
        position[axis] = (float)number;
    }
    return add_corner(w, position);
}

/* A solid's name runs to the end of the line, unless the whole file is on that line. */
static void skip_name(Scanner *s)
{
    Scanner ahead = *s;
    for (Bytes word; (word = scan_word(&ahead)).size > 0;)
        if (word_is_any_case(word, "loop"))
            break;
    *s = ahead;
}

static bool read_keyword(Welder *w, Scanner *s)
{
    Bytes word = scan_word(s);
    if (word_is_any_case(word, "vertex"))
        return read_vertex(w, s);
    if (word_is_any_case(word, "solid") || word_is_any_case(word, "endsolid"))
        skip_name(s);
    if (!word_is_any_case(word, "endloop") && !word_is_any_case(word, "endfacet"))
        return true;
    if (w->builder->corner_count == 1 || w->builder->corner_count == 2)
        return scan_fail(s, w->builder->error, "this facet has fewer than three vertices");
    return mesh_builder_end_face(w->builder);
}

bool stl_read_text(Bytes text, MeshBuilder *builder)
{
    Welder welder = welder_start(builder);
    Scanner s = scan_start(text);
    bool ok = true;
    while (ok && scan_space(&s))
        ok = mesh_builder_step(builder) && read_keyword(&welder, &s);
    free(welder.slots);
    return ok && (builder->corner_count == 0 || scan_expected(&s, builder->error, "\"endloop\""));
}

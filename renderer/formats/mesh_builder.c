/* A face is stored at once as a fan. Its vertices may come later in the file, so only
 * mesh_builder_finish looks at the polygons and cuts the concave ones properly. */
#include "renderer/formats/mesh_builder.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "renderer/base/scan.h"
#include "renderer/geometry/polygon.h"

/* Nothing can stop the cutting of one face, so this bounds how long that takes. */
enum { MOST_FACE_CORNERS = 250000 };
enum { POLYGONS_PER_TASK = 2048 };

typedef struct {
    uint32_t first_triangle, corner_count;
} Polygon;

/* buffer_append for the inner loops, where `size` is a constant. */
static inline bool append(MeshBuilder *b, Buffer *buffer, const void *data, size_t size)
{
    if (buffer->capacity - buffer->size <= size && !buffer_reserve(buffer, size))
        return error_no_memory(b->error);
    memcpy(buffer->data + buffer->size, data, size);
    buffer->size += size;
    return true;
}

bool mesh_builder_add_value(MeshBuilder *b, MeshAttribute attribute, const float *value)
{
    if (attribute == MESH_UV)
        return append(b, &b->values[attribute], value, 2 * sizeof *value);
    return append(b, &b->values[attribute], value, 3 * sizeof *value);
}

/* Gives the triangles so far that lack this attribute MESH_NO_INDEX. */
static bool pad_indices(MeshBuilder *b, MeshAttribute attribute)
{
    size_t missing = b->triangle_count * 3 * sizeof(uint32_t) - b->indices[attribute].size;
    if (missing == 0)
        return true;
    void *place = buffer_extend(&b->indices[attribute], missing);
    if (!place)
        return error_no_memory(b->error);
    memset(place, 0xFF, missing);
    return true;
}

bool mesh_builder_add_triangle(MeshBuilder *b, const uint32_t positions[3])
{
    if (b->triangle_count >= b->limits->triangles || b->triangle_count == UINT32_MAX)
        return error_set(b->error, ERROR_LIMIT, "the mesh has more than the limit of %zu triangles",
                         b->limits->triangles);
    b->triangle_count++;
    return append(b, &b->indices[MESH_POSITION], positions, 3 * sizeof *positions);
}

static bool extend_fan(MeshBuilder *b, const MeshCorner *third)
{
    uint32_t triangles[MESH_ATTRIBUTES][3];
    for (MeshAttribute a = 0; a < MESH_ATTRIBUTES; a++) {
        uint32_t *t = triangles[a];
        t[0] = b->fan[0].index[a];
        t[1] = b->fan[1].index[a];
        t[2] = third->index[a];
        if (a != MESH_POSITION && (t[0] & t[1] & t[2]) != MESH_NO_INDEX &&
            !(pad_indices(b, a) && append(b, &b->indices[a], t, sizeof triangles[a])))
            return false;
    }
    return mesh_builder_add_triangle(b, triangles[MESH_POSITION]);
}

bool mesh_builder_add_corner(MeshBuilder *b, const MeshCorner *corner)
{
    if (b->corner_count == MOST_FACE_CORNERS)
        return error_set(b->error, ERROR_LIMIT, "a face has more than the limit of %d corners",
                         MOST_FACE_CORNERS);
    if (b->corner_count >= 2 && !extend_fan(b, corner))
        return false;
    for (MeshAttribute a = 0; a < MESH_ATTRIBUTES; a++)
        b->fan[b->corner_count > 0].index[a] = corner->index[a];
    b->corner_count++;
    return true;
}

bool mesh_builder_end_face(MeshBuilder *b)
{
    Polygon polygon = {(uint32_t)(b->triangle_count + 2 - b->corner_count),
                       (uint32_t)b->corner_count};
    b->corner_count = 0;
    return polygon.corner_count <= 3 || append(b, &b->polygons, &polygon, sizeof polygon);
}

static size_t part_count(const MeshBuilder *b)
{
    return b->parts.size / sizeof(MeshPart);
}

/* Ends the open part at the latest triangle, or drops it if it is empty. */
static bool close_part(MeshBuilder *b)
{
    MeshPart unnamed = {NULL, 0, 0};
    if (part_count(b) == 0 && !append(b, &b->parts, &unnamed, sizeof unnamed))
        return false;
    MeshPart *last = (MeshPart *)b->parts.data + part_count(b) - 1;
    last->count = b->triangle_count - last->first;
    if (last->count == 0) {
        free(last->material);
        b->parts.size -= sizeof *last;
    }
    return true;
}

bool mesh_builder_use_material(MeshBuilder *b, Bytes name)
{
    if (!close_part(b))
        return false;
    MeshPart part = {word_copy(name), b->triangle_count, 0};
    if (!part.material)
        return error_no_memory(b->error);
    const char *last =
        part_count(b) > 0 ? ((MeshPart *)b->parts.data)[part_count(b) - 1].material : NULL;
    bool same = last && strcmp(last, part.material) == 0;
    if (!same && append(b, &b->parts, &part, sizeof part))
        return true;
    free(part.material);
    return same;
}

static bool append_buffer(MeshBuilder *b, Buffer *buffer, const Buffer *other)
{
    return other->size == 0 || append(b, buffer, other->data, other->size);
}

bool mesh_builder_add_all(MeshBuilder *b, const MeshBuilder *other)
{
    size_t first = b->triangle_count;
    bool ok = runner_keep_going(b->runner) || error_stopped(b->error);
    for (MeshAttribute a = 0; ok && a < MESH_ATTRIBUTES; a++)
        ok = append_buffer(b, &b->values[a], &other->values[a]) &&
             (other->indices[a].size == 0 || pad_indices(b, a)) &&
             append_buffer(b, &b->indices[a], &other->indices[a]);
    for (size_t i = 0; ok && i < other->polygons.size / sizeof(Polygon); i++) {
        Polygon polygon = ((const Polygon *)other->polygons.data)[i];
        polygon.first_triangle += (uint32_t)first;
        ok = append(b, &b->polygons, &polygon, sizeof polygon);
    }
    for (size_t i = 0; ok && i < part_count(other); i++) {
        const MeshPart *part = (const MeshPart *)other->parts.data + i;
        b->triangle_count = first + part->first;
        ok = !part->material || mesh_builder_use_material(b, bytes_of_string(part->material));
    }
    b->triangle_count = first + other->triangle_count;
    return ok;
}

/* Gathers the corners that a polygon's fan was made from. */
static uint32_t *unfold_fan(const MeshBuilder *b, MeshAttribute attribute, Polygon polygon,
                            uint32_t *corners)
{
    uint32_t *fan = (uint32_t *)b->indices[attribute].data + 3 * (size_t)polygon.first_triangle;
    corners[0] = fan[0];
    corners[1] = fan[1];
    for (size_t i = 2; i < polygon.corner_count; i++)
        corners[i] = fan[3 * (i - 2) + 2];
    return fan;
}

static bool cut_polygon(const MeshBuilder *b, Polygon polygon, Buffer *scratch)
{
    size_t count = polygon.corner_count;
    if (!buffer_reserve(scratch, 4 * count * sizeof(uint32_t)))
        return false;
    uint32_t *corners = (uint32_t *)scratch->data, *triangles = corners + count;
    for (MeshAttribute a = 0; a < MESH_ATTRIBUTES; a++) {
        if (b->indices[a].size == 0)
            continue;
        uint32_t *fan = unfold_fan(b, a, polygon, corners);
        if (a == MESH_POSITION &&
            !polygon_triangulate((const float *)b->values[a].data, corners, count, triangles))
            return false;
        for (size_t i = 0; i < 3 * (count - 2); i++)
            fan[i] = corners[triangles[i]];
    }
    return true;
}

typedef struct {
    const MeshBuilder *builder;
    atomic_bool failed;
} Cutting;

static void cut_some(void *argument, size_t first, size_t end)
{
    Cutting *cutting = argument;
    const MeshBuilder *b = cutting->builder;
    Buffer scratch = {0};
    for (size_t i = first; i < end && !cutting->failed; i++)
        if (!runner_keep_going(b->runner) ||
            !cut_polygon(b, ((const Polygon *)b->polygons.data)[i], &scratch))
            cutting->failed = true;
    buffer_free(&scratch);
}

static bool cut_polygons(MeshBuilder *b)
{
    Cutting cutting = {.builder = b};
    runner_spread_ranges(b->runner, b->polygons.size / sizeof(Polygon), POLYGONS_PER_TASK, cut_some,
                         &cutting);
    return !cutting.failed || error_of_work(b->error, b->runner);
}

/* Corners without a uv or a normal share one of zeros; an attribute that none has is dropped. */
static bool complete_attribute(MeshBuilder *b, MeshAttribute attribute)
{
    static const float zeros[3];
    if (b->indices[attribute].size == 0) {
        buffer_free(&b->values[attribute]);
        return true;
    }
    if (!pad_indices(b, attribute))
        return false;
    uint32_t *indices = (uint32_t *)b->indices[attribute].data;
    uint32_t spare = (uint32_t)mesh_builder_count(b, attribute);
    bool needed = false;
    for (size_t i = 0; i < 3 * b->triangle_count; i++) {
        needed |= indices[i] == MESH_NO_INDEX;
        indices[i] = indices[i] == MESH_NO_INDEX ? spare : indices[i];
    }
    return !needed || mesh_builder_add_value(b, attribute, zeros);
}

/* Hands over a buffer's memory, without its spare capacity. */
static void *take(Buffer *buffer)
{
    void *fitted = buffer->size > 0 ? realloc(buffer->data, buffer->size) : NULL;
    void *data = fitted ? fitted : buffer->data;
    *buffer = (Buffer){0};
    return data;
}

static uint32_t *take_unless_shared(MeshBuilder *b, MeshAttribute attribute)
{
    const Buffer *own = &b->indices[attribute], *shared = &b->indices[MESH_POSITION];
    bool same = mesh_builder_count(b, attribute) == mesh_builder_count(b, MESH_POSITION) &&
                own->size == shared->size && memcmp(own->data, shared->data, own->size) == 0;
    return same ? NULL : take(&b->indices[attribute]);
}

bool mesh_builder_finish(MeshBuilder *b, Mesh *mesh)
{
    const float spare = 0;
    if (b->triangle_count == 0)
        return error_set(b->error, ERROR_INVALID,
                         "the mesh has vertices but no faces; points and lines cannot be rendered");
    if (!close_part(b) || !complete_attribute(b, MESH_UV) || !complete_attribute(b, MESH_NORMAL) ||
        !cut_polygons(b) || !append(b, &b->values[MESH_POSITION], &spare, sizeof spare))
        return false;
    *mesh = (Mesh){.position_count = mesh_builder_count(b, MESH_POSITION),
                   .normal_count = mesh_builder_count(b, MESH_NORMAL),
                   .uv_count = mesh_builder_count(b, MESH_UV),
                   .triangle_count = b->triangle_count,
                   .part_count = part_count(b)};
    mesh->normal_indices = take_unless_shared(b, MESH_NORMAL);
    mesh->uv_indices = take_unless_shared(b, MESH_UV);
    mesh->position_indices = take(&b->indices[MESH_POSITION]);
    mesh->positions = take(&b->values[MESH_POSITION]);
    mesh->normals = take(&b->values[MESH_NORMAL]);
    mesh->uvs = take(&b->values[MESH_UV]);
    mesh->parts = take(&b->parts);
    return true;
}

void mesh_builder_free(MeshBuilder *b)
{
    for (MeshAttribute a = 0; a < MESH_ATTRIBUTES; a++) {
        buffer_free(&b->values[a]);
        buffer_free(&b->indices[a]);
    }
    for (size_t i = 0; i < part_count(b); i++)
        free(((MeshPart *)b->parts.data)[i].material);
    buffer_free(&b->parts);
    buffer_free(&b->polygons);
}

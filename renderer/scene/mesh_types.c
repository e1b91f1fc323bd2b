/* The long lists of a mesh that is written in the scene. */
#include "renderer/scene/field.h"

static size_t dimensions_of(const Field *field)
{
    return field->type == &uvs_type ? 2 : 3;
}

static bool points_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    const char *form = dimensions_of(field) == 2 ? "[u, v]" : "[x, y, z]";
    Points *points = out;
    points->count = json_array_size(value);
    if (points->count == 0)
        return reader_fail(reader, NULL, "expected a list of %s", form);
    points->items = reader_alloc(reader, points->count, sizeof(Vector));
    bool ok = points->items != NULL;
    for (size_t i = 0; ok && i < points->count; i++) {
        double p[3] = {0};
        Place place;
        reader_enter(reader, &place, NULL, i);
        ok = reader_leave(
            reader, read_numbers(reader, json_array_get(value, i), dimensions_of(field), form, p));
        points->items[i] = (Vector){p[0], p[1], p[2]};
    }
    return ok;
}

static json_t *points_write(const Field *field, const void *in)
{
    const Points *points = in;
    json_t *list = json_array();
    for (size_t i = 0; list && i < points->count; i++) {
        Vector p = points->items[i];
        list = list_add(list, write_numbers((double[]){p.x, p.y, p.z}, dimensions_of(field)));
    }
    return list;
}

static void points_hash(Hasher *hasher, const Field *field, const void *in)
{
    (void)field;
    const Points *points = in;
    hash_bytes(hasher, &points->count, sizeof points->count);
    hash_bytes(hasher, points->items, points->count * sizeof(Vector));
}

static json_t *points_describe(const Field *field)
{
    return schema_of_list(schema_of_tuple(schema_of_number(), dimensions_of(field)));
}

const FieldType points_type = {"points",     sizeof(Points), points_read,
                               points_write, points_hash,    points_describe};
const FieldType uvs_type = {"uvs",        sizeof(Points), points_read,
                            points_write, points_hash,    points_describe};

static const Field vertex_number = {.flags = NOT_NEGATIVE};

/* The vertices come earlier in the table than the faces, so their count is known. */
static bool read_corner(Reader *reader, json_t *value, uint32_t *corner)
{
    size_t vertex_count = reader->object->vertices.count;
    long number;
    if (!integer_type.read(reader, &vertex_number, value, &number))
        return false;
    *corner = (uint32_t)number;
    return (size_t)number < vertex_count ||
           reader_fail(reader, NULL, "there is no vertex %ld: there are %zu, numbered from 0",
                       number, vertex_count);
}

static bool read_face(Reader *reader, json_t *face, uint32_t *corners)
{
    bool ok = json_array_size(face) >= 3 ||
              reader_fail(reader, NULL, "expected a list of three or more vertex numbers");
    for (size_t i = 0; ok && i < json_array_size(face); i++) {
        Place place;
        reader_enter(reader, &place, NULL, i);
        ok = reader_leave(reader, read_corner(reader, json_array_get(face, i), &corners[i]));
    }
    return ok;
}

static bool faces_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    (void)field;
    Faces *faces = out;
    faces->count = json_array_size(value);
    if (faces->count == 0)
        return reader_fail(reader, NULL, "expected a list of faces, such as [[0, 1, 2]]");
    for (size_t i = 0; i < faces->count; i++)
        faces->corner_count += json_array_size(json_array_get(value, i));
    faces->sizes = reader_alloc(reader, faces->count, sizeof(uint32_t));
    faces->corners = reader_alloc(reader, faces->corner_count, sizeof(uint32_t));
    bool ok = faces->sizes && faces->corners;
    for (size_t i = 0, used = 0; ok && i < faces->count; used += faces->sizes[i++]) {
        json_t *face = json_array_get(value, i);
        faces->sizes[i] = (uint32_t)json_array_size(face);
        Place place;
        reader_enter(reader, &place, NULL, i);
        ok = reader_leave(reader, read_face(reader, face, faces->corners + used));
    }
    return ok;
}

static json_t *faces_write(const Field *field, const void *in)
{
    (void)field;
    const Faces *faces = in;
    const uint32_t *corner = faces->corners;
    json_t *list = json_array();
    for (size_t i = 0; list && i < faces->count; i++) {
        json_t *face = json_array();
        for (uint32_t k = 0; k < faces->sizes[i]; k++)
            face = list_add(face, json_integer(*corner++));
        list = list_add(list, face);
    }
    return list;
}

static void faces_hash(Hasher *hasher, const Field *field, const void *in)
{
    (void)field;
    const Faces *faces = in;
    hash_bytes(hasher, &faces->count, sizeof faces->count);
    hash_bytes(hasher, faces->sizes, faces->count * sizeof(uint32_t));
    hash_bytes(hasher, faces->corners, faces->corner_count * sizeof(uint32_t));
}

static json_t *faces_describe(const Field *field)
{
    (void)field;
    return schema_of_list(json_pack("{ss so si}", "type", "array", "items",
                                    integer_type.describe(&vertex_number), "minItems", 3));
}

const FieldType faces_type = {"faces",     sizeof(Faces), faces_read,
                              faces_write, faces_hash,    faces_describe};

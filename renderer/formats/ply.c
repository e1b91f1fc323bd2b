/* The data of a PLY file, text or binary: vertices, faces and triangle strips. */
#include <float.h>
#include <math.h>

#include "renderer/formats/mesh_builder.h"
#include "renderer/formats/ply_header.h"

typedef struct {
    Scanner scanner;
    MeshBuilder *builder;
    PlyHeader header;
    const PlyElement *vertices;
    bool vertex_uvs, vertex_normals;
    const PlyElement *element; /* being read */
    size_t record;
    Buffer corners; /* the current face's vertex numbers */
} PlyReader;

static bool fail(const PlyReader *r, const char *what)
{
    Error *error = r->builder->error;
    error_set(error, ERROR_INVALID, "%.*s %zu of %zu %s", WORD_ARGUMENTS(r->element->name),
              r->record + 1, r->element->count, what);
    return r->header.encoding == PLY_TEXT && scan_fail(&r->scanner, error, "%s", error->detail);
}

static double decode(const uint8_t *bytes, const PlyType *type, bool big_endian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < type->size; i++)
        bits = bits << 8 | bytes[big_endian ? i : type->size - 1 - i];
    if (type->kind == PLY_UNSIGNED)
        return (double)bits;
    if (type->kind == PLY_SIGNED) {
        uint64_t sign = UINT64_C(1) << ((8 * type->size - 1) & 63);
        return (double)(int64_t)((bits ^ sign) - sign);
    }
    union {
        uint32_t bits;
        float value;
    } narrow = {(uint32_t)bits};
    union {
        uint64_t bits;
        double value;
    } wide = {bits};
    return type->size == sizeof narrow ? narrow.value : wide.value;
}

/* The value may be infinite or NaN. */
static bool read_value(PlyReader *r, const PlyType *type, double *value)
{
    Scanner *s = &r->scanner;
    bool text = r->header.encoding == PLY_TEXT;
    *value = NAN;
    if (text ? !scan_space(s) : (size_t)(s->end - s->at) < type->size)
        return fail(r, "is missing or incomplete: the file is cut short");
    if (text)
        return scan_number(s, value) || scan_non_number(s) ||
               scan_expected(s, r->builder->error, "a number");
    *value = decode(s->at, type, r->header.encoding == PLY_BIG_ENDIAN);
    s->at += type->size;
    return true;
}

static float finite_or_zero(double value)
{
    return fabs(value) <= FLT_MAX ? (float)value : 0;
}

static MeshCorner corner_of(const PlyReader *r, uint32_t vertex)
{
    return (MeshCorner){{[MESH_POSITION] = vertex,
                         [MESH_UV] = r->vertex_uvs ? vertex : MESH_NO_INDEX,
                         [MESH_NORMAL] = r->vertex_normals ? vertex : MESH_NO_INDEX}};
}

static bool keep_item(PlyReader *r, PlyRole role, double value)
{
    if (role == PLY_CORNER_UVS && !r->vertex_uvs) {
        float coordinate = finite_or_zero(value);
        return buffer_append(&r->builder->values[MESH_UV], &coordinate, sizeof coordinate) ||
               error_no_memory(r->builder->error);
    }
    if (role != PLY_CORNERS && role != PLY_STRIP)
        return true;
    bool restart = role == PLY_STRIP && value == -1;
    if (!restart && !(value >= 0 && value < (double)r->vertices->count && value == floor(value)))
        return fail(r, "names a vertex that the file does not have");
    uint32_t vertex = restart ? MESH_NO_INDEX : (uint32_t)value;
    return buffer_append(&r->corners, &vertex, sizeof vertex) || error_no_memory(r->builder->error);
}

static bool read_list(PlyReader *r, const PlyProperty *property)
{
    double length, value;
    if (!read_value(r, property->length_type, &length))
        return false;
    if (!(length >= 0 && length <= UINT32_MAX) || length != floor(length))
        return fail(r, "has a list of impossible length");
    if (property->role == PLY_CORNER_UVS && fmod(length, 2) != 0)
        return fail(r, "has an odd number of texture coordinates");
    for (size_t i = 0; i < (size_t)length; i++)
        if (!read_value(r, property->type, &value) || !keep_item(r, property->role, value) ||
            !mesh_builder_step(r->builder))
            return false;
    return true;
}

static bool add_vertex(PlyReader *r, const double given[PLY_CORNERS])
{
    float values[PLY_CORNERS];
    for (PlyRole role = 0; role < PLY_CORNERS; role++) {
        if (role <= PLY_Z && !(fabs(given[role]) <= FLT_MAX))
            return fail(r, "has a coordinate that is not a finite number");
        values[role] = finite_or_zero(given[role]);
    }
    return mesh_builder_add_value(r->builder, MESH_POSITION, values + PLY_X) &&
           (!r->vertex_uvs || mesh_builder_add_value(r->builder, MESH_UV, values + PLY_U)) &&
           (!r->vertex_normals || mesh_builder_add_value(r->builder, MESH_NORMAL, values + PLY_NX));
}

/* The face's corners have uvs of their own from `first_uv` on, unless that is MESH_NO_INDEX. */
static bool add_face(PlyReader *r, const uint32_t *vertices, size_t count, uint32_t first_uv)
{
    for (size_t i = 0; i < count; i++) {
        MeshCorner corner = corner_of(r, vertices[i]);
        if (first_uv != MESH_NO_INDEX)
            corner.index[MESH_UV] = first_uv + (uint32_t)i;
        if (!mesh_builder_add_corner(r->builder, &corner))
            return false;
    }
    return mesh_builder_end_face(r->builder);
}

/* Every second triangle of a strip runs the other way round. */
static bool add_strips(PlyReader *r, const uint32_t *vertices, size_t count)
{
    for (size_t i = 0, length = 0; i < count; i++) {
        length = vertices[i] == MESH_NO_INDEX ? 0 : length + 1;
        if (length < 3)
            continue;
        size_t odd = length % 2;
        uint32_t triangle[3] = {vertices[i - 1 - odd], vertices[i - 2 + odd], vertices[i]};
        if (!add_face(r, triangle, 3, MESH_NO_INDEX) || !mesh_builder_step(r->builder))
            return false;
    }
    return true;
}

static bool read_record(PlyReader *r)
{
    double values[PLY_UNUSED + 1] = {0};
    size_t first_uv = mesh_builder_count(r->builder, MESH_UV);
    buffer_truncate(&r->corners, 0);
    for (size_t i = 0; i < r->element->property_count; i++) {
        const PlyProperty *property = &r->element->properties[i];
        if (property->length_type ? !read_list(r, property)
                                  : !read_value(r, property->type, &values[property->role]))
            return false;
    }
    if (r->element == r->vertices)
        return add_vertex(r, values);
    const uint32_t *corners = (const uint32_t *)r->corners.data;
    size_t count = r->corners.size / sizeof *corners;
    if (ply_element_has(r->element, PLY_STRIP))
        return add_strips(r, corners, count);
    bool own_uvs = mesh_builder_count(r->builder, MESH_UV) - first_uv == count;
    return add_face(r, corners, count, own_uvs ? (uint32_t)first_uv : MESH_NO_INDEX);
}

static bool find_vertices(PlyReader *r)
{
    for (size_t i = 0; i < r->header.element_count; i++) {
        const PlyElement *e = &r->header.elements[i];
        if (ply_element_has(e, PLY_X) && ply_element_has(e, PLY_Y) && ply_element_has(e, PLY_Z))
            r->vertices = e;
    }
    if (!r->vertices)
        return error_set(r->builder->error, ERROR_INVALID,
                         "the PLY header declares no vertex element with x, y and z");
    if (r->vertices->count / 3 > r->builder->limits->triangles)
        return error_set(r->builder->error, ERROR_LIMIT,
                         "%zu vertices are more than the limit of %zu triangles can use",
                         r->vertices->count, r->builder->limits->triangles);
    r->vertex_uvs = ply_element_has(r->vertices, PLY_U) && ply_element_has(r->vertices, PLY_V);
    r->vertex_normals = ply_element_has(r->vertices, PLY_NX);
    return true;
}

bool ply_read(Bytes file, MeshBuilder *builder)
{
    PlyReader r = {.scanner = scan_start(file), .builder = builder};
    bool ok = ply_header_read(&r.scanner, &r.header, builder->error) && find_vertices(&r);
    for (size_t i = 0; ok && i < r.header.element_count; i++) {
        r.element = &r.header.elements[i];
        size_t count = r.element->property_count > 0 ? r.element->count : 0;
        for (r.record = 0; ok && r.record < count; r.record++)
            ok = mesh_builder_step(builder) && read_record(&r);
    }
    buffer_free(&r.corners);
    return ok;
}

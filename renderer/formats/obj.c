/* Wavefront OBJ: v, vt, vn, f and usemtl. Every other statement is passed over. */
#include "renderer/formats/obj.h"

#include <inttypes.h>

static const char *const attribute_names[] = {
    [MESH_POSITION] = "vertex", [MESH_UV] = "texture coordinate", [MESH_NORMAL] = "normal"};

/* Nearly every line of a large file is " 0.123456" or " 123" three times over. These two read such
 * a line at several times the general speed, and leave any other untouched. */
enum { PLAIN_LINE_SIZE = 64 }; /* more than either looks at */

static bool read_plain_value(Scanner *s, size_t width, float value[3])
{
    static const double scales[] = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 0}, signs[] = {1, -1};
    const uint8_t *at = s->at;
    if (s->end - at < PLAIN_LINE_SIZE)
        return false;
    for (size_t i = 0; i < width; i++) {
        uint32_t whole, fraction;
        bool negative = at[1] == '-';
        const uint8_t *first = at + 1 + negative;
        size_t digits = scan_few_digits(first, &whole);
        size_t places = scan_few_digits(first + digits + 1, &fraction);
        if (*at != ' ' || digits - 1 >= 7 || first[digits] != '.' || places == 8)
            return false;
        value[i] = (float)(signs[negative] * (whole * scales[places] + fraction) / scales[places]);
        at = first + digits + 1 + places;
    }
    if (*at > ' ')
        return false;
    s->at = at;
    return true;
}

static bool read_plain_triangle(Scanner *s, int64_t highest, uint32_t indices[3])
{
    const uint8_t *at = s->at;
    if (s->end - at < PLAIN_LINE_SIZE)
        return false;
    for (size_t i = 0; i < 3; i++) {
        size_t digits = scan_few_digits(at + 1, &indices[i]);
        if (*at != ' ' || digits == 8 || indices[i] == 0 || indices[i]-- > highest)
            return false;
        at += 1 + digits;
    }
    if (*at != '\n' && *at != '\r')
        return false;
    s->at = at;
    return true;
}

/* What follows the coordinates, a weight or a colour, is not read. */
static bool read_value(ObjReader *r, MeshAttribute attribute)
{
    float value[3] = {0, 0, 0};
    size_t width = mesh_attribute_width(attribute);
    for (size_t i = read_plain_value(&r->scanner, width, value) ? width : 0; i < width; i++) {
        double number;
        if (scan_number(&r->scanner, &number))
            value[i] = (float)number;
        else if (attribute == MESH_UV && i == 1 && scan_line_is_done(&r->scanner))
            break;
        else if (attribute == MESH_POSITION || !scan_non_number(&r->scanner))
            return scan_expected(&r->scanner, r->builder->error, "a finite number");
    }
    r->counts[attribute]++;
    return mesh_builder_add_value(r->builder, attribute, value);
}

/* Any number but that of a value already read. Some exporters write 0 for no uv or no normal. */
static bool resolve_rare(ObjReader *r, MeshAttribute attribute, int64_t number,
                         const uint8_t *place, uint32_t *index)
{
    int64_t count = r->counts[attribute];
    if (number == 0 && attribute != MESH_POSITION)
        return true;
    if (number == 0 || number < (r->is_apart ? 0 : -count)) {
        r->scanner.at = place;
        return scan_fail(&r->scanner, r->builder->error,
                         "there is no %s %" PRId64 "; they count from 1, or back from -1, and "
                         "%" PRId64 " came before this line",
                         attribute_names[attribute], number, count);
    }
    obj_await(r, attribute, number, place);
    *index = (uint32_t)(number < 0 ? count + number : number - 1);
    return true;
}

/* v, v/vt, v//vn or v/vt/vn. */
static bool read_corner(ObjReader *r, MeshCorner *corner)
{
    Scanner s = r->scanner;
    for (MeshAttribute a = 0; a < MESH_ATTRIBUTES; a++) {
        int64_t number = 0;
        if (!scan_digits(&s, &number) && a == MESH_POSITION)
            break;
        if (number > 0 && number <= r->counts[a])
            corner->index[a] = (uint32_t)(number - 1);
        else if (!resolve_rare(r, a, number, r->scanner.at, &corner->index[a]))
            return false;
        if (s.at == s.end || *s.at != '/')
            break;
        s.at++;
    }
    if (s.at == r->scanner.at || !scan_word_is_done(&s))
        return scan_expected(&r->scanner, r->builder->error, "a corner such as 1, 1/2 or 1//3");
    r->scanner.at = s.at;
    return true;
}

static bool read_face(ObjReader *r)
{
    uint32_t indices[3];
    int64_t defined = r->counts[MESH_POSITION], awaited = r->awaited[MESH_POSITION];
    if (read_plain_triangle(&r->scanner, defined > awaited ? defined : awaited, indices))
        return mesh_builder_add_triangle(r->builder, indices);
    while (!scan_line_is_done(&r->scanner)) {
        MeshCorner corner = {{MESH_NO_INDEX, MESH_NO_INDEX, MESH_NO_INDEX}};
        if (!read_corner(r, &corner) || !mesh_builder_add_corner(r->builder, &corner))
            return false;
    }
    if (r->builder->corner_count < 3 && r->scanner.at == r->scanner.end)
        return scan_expected(&r->scanner, r->builder->error, "another corner");
    return mesh_builder_end_face(r->builder);
}

static bool read_statement(ObjReader *r)
{
    Bytes keyword = scan_word(&r->scanner);
    if (word_is(keyword, "f"))
        return read_face(r);
    if (word_is(keyword, "v"))
        return read_value(r, MESH_POSITION);
    if (word_is(keyword, "vn"))
        return read_value(r, MESH_NORMAL);
    if (word_is(keyword, "vt"))
        return read_value(r, MESH_UV);
    if (word_is(keyword, "usemtl"))
        return mesh_builder_use_material(r->builder, scan_rest(&r->scanner));
    return true;
}

/* Faces may name uvs or normals of a file that has none at all; those are forgotten. */
static bool check_awaited(ObjReader *r, MeshAttribute attribute)
{
    if (r->awaited[attribute] <= r->counts[attribute])
        return true;
    if (attribute != MESH_POSITION && r->counts[attribute] == 0) {
        buffer_free(&r->builder->indices[attribute]);
        return true;
    }
    r->scanner.at = r->awaited_at[attribute];
    return scan_fail(&r->scanner, r->builder->error,
                     "there is no %s %" PRId64 "; the file has %" PRId64,
                     attribute_names[attribute], r->awaited[attribute], r->counts[attribute]);
}

bool obj_read_until(ObjReader *r, const uint8_t *stop)
{
    for (; r->scanner.at < stop; scan_next_line(&r->scanner))
        if (!mesh_builder_step(r->builder) || !read_statement(r))
            return false;
    return true;
}

bool obj_finish(ObjReader *r)
{
    return check_awaited(r, MESH_POSITION) && check_awaited(r, MESH_UV) &&
           check_awaited(r, MESH_NORMAL);
}

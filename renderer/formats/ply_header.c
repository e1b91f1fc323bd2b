#include "renderer/formats/ply_header.h"

static const PlyType types[] = {
    {"char", "int8", 1, PLY_SIGNED},   {"uchar", "uint8", 1, PLY_UNSIGNED},
    {"short", "int16", 2, PLY_SIGNED}, {"ushort", "uint16", 2, PLY_UNSIGNED},
    {"int", "int32", 4, PLY_SIGNED},   {"uint", "uint32", 4, PLY_UNSIGNED},
    {"long", "int64", 8, PLY_SIGNED},  {"ulong", "uint64", 8, PLY_UNSIGNED},
    {"float", "float32", 4, PLY_REAL}, {"double", "float64", 8, PLY_REAL},
};

static const struct {
    const char *element, *property;
    PlyRole role;
} roles[] = {
    {"vertex", "x", PLY_X},
    {"vertex", "y", PLY_Y},
    {"vertex", "z", PLY_Z},
    {"vertex", "nx", PLY_NX},
    {"vertex", "ny", PLY_NY},
    {"vertex", "nz", PLY_NZ},
    {"vertex", "u", PLY_U},
    {"vertex", "v", PLY_V},
    {"vertex", "s", PLY_U},
    {"vertex", "t", PLY_V},
    {"vertex", "texture_u", PLY_U},
    {"vertex", "texture_v", PLY_V},
    {"face", "vertex_indices", PLY_CORNERS},
    {"face", "vertex_index", PLY_CORNERS},
    {"face", "texcoord", PLY_CORNER_UVS},
    {"tristrips", "vertex_indices", PLY_STRIP},
};

static bool read_format(Scanner *s, PlyHeader *header, Error *error)
{
    static const char *const names[] = {[PLY_TEXT] = "ascii",
                                        [PLY_LITTLE_ENDIAN] = "binary_little_endian",
                                        [PLY_BIG_ENDIAN] = "binary_big_endian"};
    Scanner ahead = *s;
    Bytes word = scan_word(&ahead);
    for (header->encoding = 0; header->encoding < COUNT_OF(names); header->encoding++)
        if (word_is_any_case(word, names[header->encoding]))
            return true;
    return scan_expected(s, error, "ascii, binary_little_endian or binary_big_endian");
}

static bool read_element(Scanner *s, PlyHeader *header, Error *error)
{
    Bytes name = scan_word(s);
    int64_t count;
    if (!scan_integer(s, &count))
        return scan_expected(s, error, "a count");
    if (count < 0 || count > s->end - s->at)
        return scan_fail(s, error, "the file is too short to hold this many; is it cut off?");
    if (header->element_count == PLY_MOST_ELEMENTS)
        return scan_fail(s, error, "more than %d kinds of element", PLY_MOST_ELEMENTS);
    for (size_t i = 0; i < header->element_count; i++)
        if (word_is(name, "vertex") && word_is(header->elements[i].name, "vertex"))
            return scan_fail(s, error, "the vertices are declared twice");
    header->elements[header->element_count++] = (PlyElement){
        name, (size_t)count, .properties = header->properties + header->property_count};
    return true;
}

static bool read_type(Scanner *s, const PlyType **type, Error *error)
{
    Scanner before = *s;
    Bytes word = scan_word(s);
    for (*type = types; *type < types + COUNT_OF(types); ++*type)
        if (word_is(word, (*type)->name) || word_is(word, (*type)->sized_name))
            return true;
    return scan_expected(&before, error, "a type such as float, int or uchar");
}

static PlyRole role_of(const PlyElement *element, Bytes name, bool is_list)
{
    for (size_t i = 0; i < COUNT_OF(roles); i++)
        if (word_is(element->name, roles[i].element) && word_is(name, roles[i].property) &&
            is_list == (roles[i].role >= PLY_CORNERS) && !ply_element_has(element, roles[i].role))
            return roles[i].role;
    return PLY_UNUSED;
}

static bool read_property(Scanner *s, PlyHeader *header, Error *error)
{
    if (header->element_count == 0)
        return scan_fail(s, error, "a property must follow an element");
    if (header->property_count == PLY_MOST_PROPERTIES)
        return scan_fail(s, error, "more than %d properties", PLY_MOST_PROPERTIES);
    PlyProperty property = {0};
    Scanner ahead = *s;
    bool is_list = word_is(scan_word(&ahead), "list");
    if (is_list)
        *s = ahead;
    if ((is_list && !read_type(s, &property.length_type, error)) ||
        !read_type(s, &property.type, error))
        return false;
    PlyElement *element = &header->elements[header->element_count - 1];
    property.role = role_of(element, scan_word(s), is_list);
    element->roles |= 1u << property.role;
    element->property_count++;
    header->properties[header->property_count++] = property;
    return true;
}

/* Binary data may begin with a line feed, so a header that ends its lines with CR alone says so. */
static void skip_last_line_end(Scanner *s)
{
    Scanner first = {s->start, s->start, s->end};
    scan_next_line(&first);
    if (first.at[-1] == '\r' && s->at < s->end)
        s->at++;
    else
        scan_next_line(s);
}

bool ply_header_read(Scanner *s, PlyHeader *header, Error *error)
{
    *header = (PlyHeader){.encoding = PLY_TEXT};
    for (; s->at < s->end; scan_next_line(s)) {
        Bytes keyword = scan_word(s);
        if (word_is(keyword, "end_header")) {
            skip_last_line_end(s);
            return true;
        }
        if ((word_is(keyword, "format") && !read_format(s, header, error)) ||
            (word_is(keyword, "element") && !read_element(s, header, error)) ||
            (word_is(keyword, "property") && !read_property(s, header, error)))
            return false;
    }
    return scan_expected(s, error, "\"end_header\"");
}

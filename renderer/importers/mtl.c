#include "renderer/importers/mtl.h"

#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "renderer/base/file.h"
#include "renderer/base/scan.h"
#include "renderer/base/text.h"
#include "renderer/image/image.h"
#include "renderer/importers/emit.h"

enum { KA, KD, KS, KE, NS, NI, D, TR, ILLUM, STATEMENTS };
enum { MOST_LIBRARIES = 64, VALUES_PER_MATERIAL = 32 };

static const char *const keywords[STATEMENTS] = {"Ka", "Kd", "Ks", "Ke",   "Ns",
                                                 "Ni", "d",  "Tr", "illum"};

/* What one `newmtl` has said so far. A single number is all three of a Vector. */
typedef struct {
    char *name;
    Vector values[STATEMENTS];
    bool given[STATEMENTS];
    json_t *texture;
} Definition;

typedef struct {
    const char *folder;
    const Limits *limits;
    json_t *materials, *warnings;
    Error *error;
} MtlReader;

static bool warn(MtlReader *r, const char *kind, Bytes name, const char *problem)
{
    char message[ERROR_DETAIL_SIZE + 256];
    snprintf(message, sizeof message, "the %s \"%.*s\" is left out: %s", kind,
             (int)(name.size < 160 ? name.size : 160), (const char *)name.data, problem);
    text_make_printable(message);
    return !r->warnings || json_array_size(r->warnings) >= MOST_WARNINGS ||
           json_array_append_new(r->warnings, json_string(message)) == 0 ||
           error_no_memory(r->error);
}

static bool is_file(const MtlReader *r, const char *path)
{
    struct stat status;
    char *whole = path ? path_join(r->folder, path) : NULL;
    bool found = whole && stat(whole, &status) == 0 && S_ISREG(status.st_mode);
    free(whole);
    return found;
}

/* The path, to free, of a file that `referrer` names, or NULL. Exporters write backslashes, quotes
 * and folders of the machine they ran on, so ever shorter ends of the name are tried. */
static char *find_file(const MtlReader *r, const char *referrer, Bytes name)
{
    if (name.size >= 2 && name.data[0] == '"' && name.data[name.size - 1] == '"')
        name = (Bytes){name.data + 1, name.size - 2};
    char *base = path_folder(referrer), *path = NULL;
    char *relative = strndup((const char *)name.data, name.size < 1024 ? name.size : 1024);
    for (char *c = relative; c && (c = strchr(c, '\\'));)
        *c = '/';
    for (const char *end = base ? relative : NULL; end;) {
        path = path_join(base, end);
        if (is_file(r, path))
            break;
        free(path);
        path = NULL;
        end = strchr(end, '/');
        end = end ? end + 1 : NULL;
    }
    free(base);
    free(relative);
    return path;
}

/* Options such as "-s 2 2 1" and "-clamp on" come before a texture's name. */
static Vector read_texture_options(Scanner *s)
{
    Vector repeat = {1, 1, 1};
    while (!scan_line_is_done(s) && *s->at == '-') {
        Bytes option = scan_word(s);
        double numbers[3] = {1, 1, 1};
        int count = 0;
        while (count < 3 && scan_number(s, &numbers[count]))
            count++;
        if (count == 0)
            scan_word(s);
        if (word_is(option, "-s") && numbers[0] > 0 && numbers[1] > 0)
            repeat = (Vector){numbers[0], numbers[1], numbers[2]};
    }
    return repeat;
}

static bool read_texture(MtlReader *r, Scanner *s, const char *library, Definition *definition)
{
    Vector repeat = read_texture_options(s);
    Bytes name = scan_rest(s);
    char *path = find_file(r, library, name);
    bool found = path != NULL;
    json_decref(definition->texture);
    definition->texture = NULL;
    if (path && image_extension(path))
        definition->texture =
            json_pack("{ss ss s[ff]}", "type", "image", "src", path, "repeat", repeat.x, repeat.y);
    free(path);
    return definition->texture ||
           warn(r, "texture", name,
                found ? "it needs a UTF-8 name that ends in .png, .jpg, .bmp, .tga or .ppm"
                      : "there is no such file");
}

/* Spectral and CIE colours, which begin with a word, are passed over. */
static bool read_numbers(Scanner *s, int statement, Definition *definition)
{
    double n[3];
    if (!scan_number(s, &n[0])) {
        Bytes word = scan_word(s);
        return word_is(word, "spectral") || word_is(word, "xyz") || word_is(word, "-halo");
    }
    n[1] = n[2] = n[0];
    if (statement <= KE && !scan_line_is_done(s) &&
        !(scan_number(s, &n[1]) && scan_number(s, &n[2])))
        return false;
    definition->values[statement] = (Vector){fmax(n[0], 0), fmax(n[1], 0), fmax(n[2], 0)};
    definition->given[statement] = true;
    return true;
}

static double value_or(const Definition *d, int statement, double absent)
{
    return d->given[statement] ? d->values[statement].x : absent;
}

static bool is_grey(Vector color, double level)
{
    return color.x == level && color.y == level && color.z == level;
}

/* Two values are placeholders that exporters write whatever the material: Kd 0 beside a texture,
 * and Ka 1, which under our Ia of 1 would turn everything white. */
static json_t *material_of(const Definition *d)
{
    bool has_kd = d->given[KD] && !(d->texture && is_grey(d->values[KD], 0));
    double grey = d->texture ? 1 : 0.8, illum = value_or(d, ILLUM, 2), ior = value_or(d, NI, 1);
    Vector kd = has_kd ? d->values[KD] : (Vector){grey, grey, grey};
    Vector ka = d->given[KA] && !is_grey(d->values[KA], 1) ? d->values[KA] : vector_scale(kd, 0.1);
    double opacity = fmin(value_or(d, D, 1 - fmin(value_or(d, TR, 0), 1)), 1);
    bool mirrors = illum == 3 || illum == 5;
    return json_pack("{ss sO* so so so so so so so so}", "model", illum < 2 ? "lambert" : "blinn",
                     "color", d->texture, "ambient", emit_color(vector_scale(ka, opacity)),
                     "diffuse", emit_color(vector_scale(kd, opacity)), "specular",
                     emit_color(d->values[KS]), "shininess", emit_number(value_or(d, NS, 32)),
                     "emission", emit_color(d->values[KE]), "reflect",
                     emit_color(vector_scale(d->values[KS], mirrors)), "transmit",
                     emit_number(1 - opacity), "ior", emit_number(ior >= 0.001 ? ior : 1));
}

static void definition_free(Definition *definition)
{
    free(definition->name);
    json_decref(definition->texture);
    *definition = (Definition){0};
}

/* The first definition of a name stands. */
static bool finish_definition(MtlReader *r, Definition *d)
{
    bool ok = !d->name || json_object_get(r->materials, d->name) ||
              json_object_set_new(r->materials, d->name, material_of(d)) == 0;
    definition_free(d);
    if (json_object_size(r->materials) > r->limits->json_values / VALUES_PER_MATERIAL)
        return error_set(r->error, ERROR_LIMIT,
                         "the mesh's materials are past the limit of %zu JSON values",
                         r->limits->json_values);
    return ok || error_no_memory(r->error);
}

static bool read_statement(MtlReader *r, Scanner *s, const char *library, Definition *definition)
{
    Bytes keyword = scan_word(s);
    if (word_is_any_case(keyword, "newmtl"))
        return finish_definition(r, definition) &&
               ((definition->name = word_copy(scan_rest(s))) || error_no_memory(r->error));
    if (word_is_any_case(keyword, "map_Kd"))
        return read_texture(r, s, library, definition);
    for (int i = 0; i < STATEMENTS; i++) {
        if (word_is_any_case(keyword, keywords[i]) && !read_numbers(s, i, definition)) {
            Bytes line = {keyword.data, 0};
            scan_rest(s);
            line.size = (size_t)(s->at - line.data);
            return warn(r, "material library's line", line, "its numbers cannot be read");
        }
    }
    return true;
}

static bool read_library_text(MtlReader *r, Bytes text, const char *library)
{
    Definition definition = {0};
    bool ok = true;
    for (Scanner s = scan_start(text); ok && s.at < s.end; scan_next_line(&s))
        ok = read_statement(r, &s, library, &definition);
    ok = ok && finish_definition(r, &definition);
    definition_free(&definition);
    return ok;
}

static bool read_library(MtlReader *r, const char *obj_path, Bytes name)
{
    char *library = find_file(r, obj_path, name);
    if (!library)
        return warn(r, "material library", name, "there is no such file");
    char *whole = path_join(r->folder, library);
    Buffer file = {0}, storage = {0};
    Bytes text;
    Error problem = {.detail = "out of memory"};
    bool ok = whole && file_read(whole, r->limits->scene_bytes, &file, &problem) &&
                      text_decode(buffer_bytes(&file), &storage, &text, &problem)
                  ? read_library_text(r, text, library)
                  : warn(r, "material library", name, problem.detail);
    buffer_free(&file);
    buffer_free(&storage);
    free(whole);
    free(library);
    return ok;
}

/* The line holds several names, or one with blanks in it. */
static bool read_libraries_on_line(MtlReader *r, const char *obj_path, Bytes line, int *count)
{
    Scanner names = scan_start(line);
    Bytes name = scan_word(&names);
    char *first = find_file(r, obj_path, name);
    if (!first) {
        name = line;
        names.at = names.end;
    }
    free(first);
    for (; name.size > 0 && ++*count <= MOST_LIBRARIES; name = scan_word(&names))
        if (!read_library(r, obj_path, name))
            return false;
    return true;
}

/* Moves past the keyword of the next such statement. Searching for it is many times faster than
 * walking a large mesh's lines. */
static bool find_statement(Scanner *s, const char *keyword)
{
    const uint8_t *found;
    while ((found = memmem(s->at, (size_t)(s->end - s->at), keyword, strlen(keyword)))) {
        const uint8_t *before = s->at = found;
        while (before > s->start && (before[-1] == ' ' || before[-1] == '\t'))
            before--;
        if (word_is(scan_word(s), keyword) &&
            (before == s->start || before[-1] == '\n' || before[-1] == '\r'))
            return true;
    }
    return false;
}

/* One warning is enough, and none if a missing file has already had one. */
static bool check_defined(MtlReader *r, Bytes text)
{
    for (Scanner s = scan_start(text); find_statement(&s, "usemtl");) {
        Bytes word = scan_rest(&s);
        char *name = word_copy(word);
        if (!name)
            return error_no_memory(r->error);
        bool defined = json_object_get(r->materials, name);
        free(name);
        if (!defined)
            return warn(r, "material", word, "no library defines it");
    }
    return true;
}

static bool read_libraries(MtlReader *r, Bytes text, const char *obj_path)
{
    size_t warned = json_array_size(r->warnings);
    int count = 0;
    for (Scanner s = scan_start(text); count < MOST_LIBRARIES && find_statement(&s, "mtllib");)
        if (!read_libraries_on_line(r, obj_path, scan_rest(&s), &count))
            return false;
    return count == 0 || json_array_size(r->warnings) > warned || check_defined(r, text);
}

json_t *mtl_read_libraries(Bytes obj, const char *path, const char *folder, const Limits *limits,
                           json_t *warnings, Error *error)
{
    MtlReader r = {folder, limits, json_object(), warnings, error};
    Buffer storage = {0};
    Bytes text;
    Error not_text; /* then it is no OBJ, which is for mesh_read to judge */
    bool ok = r.materials || error_no_memory(error);
    if (ok && folder && text_decode(obj, &storage, &text, &not_text))
        ok = read_libraries(&r, text, path);
    buffer_free(&storage);
    if (!ok)
        json_decref(r.materials);
    return ok ? r.materials : NULL;
}

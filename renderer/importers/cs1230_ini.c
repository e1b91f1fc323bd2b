/* The .ini file that a CS 1230 student's program is given. It names a JSON scene, and holds the
 * image's size and the features to use. Students add keys of their own, which are passed over. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/data_uri.h"
#include "renderer/base/file.h"
#include "renderer/base/json.h"
#include "renderer/base/scan.h"
#include "renderer/importers/changes.h"
#include "renderer/importers/cs1230.h"

enum { MOST_FOLDERS_UP = 8 };

typedef struct {
    Bytes scene;
    Scanner scene_place;
    int64_t width, height, bounces, samples;
    int64_t shadows, reflect, refract, texture, lens, super_sample, mipmapping; /* 0 or 1 */
    int64_t filter, pattern;                                                    /* by their words */
} Ini;

enum { UNSET = -1, NEAREST = 0, TRILINEAR = 2, GRID = 0 };

static const char *const flags[] = {"false", "true", "0", "1", NULL};
static const char *const filters[] = {"nearest", "bilinear", "trilinear", NULL};
static const char *const patterns[] = {"grid", "stratified", "random", NULL};

static const struct {
    const char *name;
    size_t offset;
    const char *const *words; /* NULL for a whole number */
    const char *expected;
} keys[] = {
#define NUMBER(member) offsetof(Ini, member), NULL, "a whole number"
#define FLAG(member) offsetof(Ini, member), flags, "true or false"
    {"width", NUMBER(width)},
    {"height", NUMBER(height)},
    {"maximum-recursive-depth", NUMBER(bounces)},
    {"samples-per-pixel", NUMBER(samples)},
    {"shadows", FLAG(shadows)},
    {"reflect", FLAG(reflect)},
    {"refract", FLAG(refract)},
    {"texture", FLAG(texture)},
    {"depthoffield", FLAG(lens)},
    {"super-sample", FLAG(super_sample)},
    {"mipmapping", FLAG(mipmapping)},
    {"texture-filter", offsetof(Ini, filter), filters, "nearest, bilinear or trilinear"},
    {"super-sampler-pattern", offsetof(Ini, pattern), patterns, "grid, stratified or random"},
};

static bool is_comment(Scanner *s)
{
    return scan_line_is_done(s) || *s->at == ';';
}

/* From the scanner's place up to one of the `ends` or the line's, without blanks around it. */
static Bytes take_until(Scanner *s, const char *ends)
{
    const uint8_t *first = s->at;
    while (s->at < s->end && *s->at != '\n' && *s->at != '\r' && !strchr(ends, *s->at))
        s->at++;
    Scanner part = {s->start, first, s->at};
    return scan_rest(&part);
}

static Bytes take_value(Scanner *s)
{
    bool is_quoted = s->at < s->end && *s->at == '"';
    bool is_uri = bytes_start_with((Bytes){s->at, (size_t)(s->end - s->at)}, "data:");
    s->at += is_quoted;
    return take_until(s, is_quoted ? "\"" : is_uri ? "" : ";");
}

static bool read_value(Scanner place, Bytes text, size_t key, int64_t *value, Error *error)
{
    const char *const *words = keys[key].words;
    Scanner number = scan_start(text);
    if (!words && scan_integer(&number, value) && *value >= 0 && scan_line_is_done(&number))
        return true;
    for (int64_t i = 0; words && words[i]; i++) {
        *value = words == flags ? i % 2 : i;
        if (word_is_any_case(text, words[i]))
            return true;
    }
    return scan_expected(&place, error, keys[key].expected);
}

static bool read_line(Scanner s, Ini *ini, Error *error)
{
    if (is_comment(&s) || *s.at == '[')
        return true;
    Scanner start = s;
    Bytes name = take_until(&s, "=");
    if (s.at == s.end || *s.at != '=')
        return scan_expected(&start, error, "a [Section] or \"key = value\"");
    s.at++;
    scan_blanks(&s);
    Scanner place = s;
    Bytes text = take_value(&s);
    if (word_is_any_case(name, "scene")) {
        ini->scene = text;
        ini->scene_place = place;
    }
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (word_is_any_case(name, keys[i].name))
            return read_value(place, text, i, (int64_t *)((char *)ini + keys[i].offset), error);
    return true;
}

static bool read_ini(Bytes text, Ini *ini, Error *error)
{
    *ini = (Ini){.width = UNSET, .height = UNSET, .bounces = UNSET, .samples = 1};
    Scanner s = scan_start(text);
    for (; s.at < s.end; scan_next_line(&s))
        if (!read_line(s, ini, error))
            return false;
    return ini->scene.size > 0 || scan_expected(&s, error, "\"scene = FILE\" under [IO]");
}

static bool detect(const Import *file)
{
    static const char *const sections[] = {"[IO]", "[Canvas]", "[Feature]", "[Settings]"};
    Scanner s = scan_start(file->bytes);
    while (s.at < s.end && is_comment(&s))
        scan_next_line(&s);
    Bytes first = take_until(&s, ";#");
    for (size_t i = 0; i < COUNT_OF(sections); i++)
        if (word_is_any_case(first, sections[i]))
            return true;
    return false;
}

/* `name` from so many folders above, if it is there: a string to free, or NULL. */
static char *find_above(const char *folder, int levels, const char *name)
{
    Buffer way = {0};
    for (int i = 0; i < levels; i++)
        buffer_printf(&way, "../");
    char *path = buffer_printf(&way, "%s", name) ? path_join(folder, (char *)way.data) : NULL;
    if (!path || access(path, F_OK) != 0)
        buffer_free(&way);
    free(path);
    return (char *)way.data;
}

/* The path starts at the project's root, which is some folders above the .ini file. If the files
 * were moved, its first folders are left off one by one. Gives the way there from `folder`. */
static char *find_scene(const Ini *ini, const char *folder, Error *error)
{
    char *name = word_copy(ini->scene), *way = NULL;
    if (!name) {
        error_no_memory(error);
        return NULL;
    }
    for (char *c = name; (c = strchr(c, '\\'));)
        *c = '/';
    for (const char *end = name; end && !way; end = strchr(end, '/'), end += end != NULL)
        for (int up = 0; up <= (end == name ? MOST_FOLDERS_UP : 0) && !way; up++)
            way = find_above(folder, up, end);
    if (!way)
        scan_fail(&ini->scene_place, error,
                  "there is no %.200s in this file's folder, or in any folder above it", name);
    free(name);
    return way;
}

/* Sets `*way` as find_scene does, unless the scene is written into the .ini file. */
static bool load_scene(const Ini *ini, const char *folder, const Limits *limits, char **way,
                       Buffer *file, Error *error)
{
    bool is_uri = bytes_start_with(ini->scene, "data:");
    if (!is_uri && !folder)
        return scan_fail(&ini->scene_place, error,
                         "the server opens no path; write the JSON scene here as a data: URI, or "
                         "send that scene with ?profile=");
    if (!is_uri && !(*way = find_scene(ini, folder, error)))
        return false;
    char *source = is_uri ? word_copy(ini->scene) : path_join(folder, *way);
    if (!source)
        return error_no_memory(error);
    bool ok = is_uri ? data_uri_read(source, file, error)
                     : file_read(source, limits->scene_bytes, file, error);
    free(source);
    return ok || error_is_ours(error) ? ok
                                      : scan_fail(&ini->scene_place, error, "%s", error->detail);
}

/* An error in the JSON scene keeps its place there, within the detail. */
static void blame_scene(const Ini *ini, const char *way, Error *error)
{
    char place[32] = "";
    if (error->kind != ERROR_SYNTAX && error->kind != ERROR_INVALID)
        return;
    if (error->line)
        snprintf(place, sizeof place, "line %d", error->line);
    scan_fail(&ini->scene_place, error, "in %s: %s%s%s%s", way ? way : "this scene", place,
              error->pointer, place[0] || error->pointer[0] ? ": " : "", error->detail);
}

static json_t *read_scene(const Ini *ini, const char *folder, const Limits *limits, Error *error)
{
    Buffer file = {0};
    char *way = NULL, *subfolder = NULL;
    json_t *tree = NULL, *scene = NULL;
    if (load_scene(ini, folder, limits, &way, &file, error) &&
        (!way || (subfolder = path_folder(way)) || error_no_memory(error))) {
        Cs1230Options options = {folder, subfolder, .ignores_lens = !ini->lens,
                                 .filters_textures = ini->filter != NEAREST};
        if (!(tree = json_read(buffer_bytes(&file), limits, error)) ||
            !(scene = cs1230_convert(tree, &options, limits, error)))
            blame_scene(ini, way, error);
    }
    json_decref(tree);
    buffer_free(&file);
    free(subfolder);
    free(way);
    return scene;
}

static const char *caveat_of(const Ini *ini)
{
    if (ini->texture && (ini->mipmapping || ini->filter == TRILINEAR))
        return "Candela has no mip levels, so distant textures may differ from the course's";
    if (ini->super_sample && ini->pattern != GRID)
        return "Candela spreads a pixel's samples evenly, not at random, so edges may differ a "
               "little from the course's";
    return NULL;
}

/* Without shadows, reflection and textures it is the Intersect assignment, whose images leave out
 * point lights too. */
static json_t *changes_of(const Ini *ini)
{
    bool is_intersect = !ini->shadows && !ini->reflect && !ini->texture;
    const struct {
        const char *pointer;
        int64_t value;
    } numbers[] = {
        {"/image/width", ini->width},
        {"/image/height", ini->height},
        {"/image/samples", ini->super_sample && ini->samples > 1 ? ini->samples : UNSET},
        {"/render/max_depth", ini->bounces == UNSET ? UNSET : ini->bounces + 1},
    };
    json_t *changes = json_pack(
        "{sb sb sb sb sb ss*}", "/render/shadows", (int)ini->shadows, "/render/reflections",
        (int)ini->reflect, "/render/refractions", (int)ini->refract, "/render/textures",
        (int)ini->texture, "/render/positional_lights", !is_intersect, "/caveat", caveat_of(ini));
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        if (numbers[i].value != UNSET &&
            json_object_set_new(changes, numbers[i].pointer, json_integer(numbers[i].value))) {
            json_decref(changes);
            return NULL;
        }
    }
    return changes;
}

static json_t *convert(const Import *file, Error *error)
{
    Ini ini;
    json_t *plain = read_ini(file->bytes, &ini, error)
                        ? read_scene(&ini, file->folder, file->limits, error)
                        : NULL;
    if (!plain)
        return NULL;
    json_t *changes = changes_of(&ini);
    json_t *scene = changes || error_no_memory(error) ? changes_apply(plain, changes, error) : NULL;
    json_decref(changes);
    json_decref(plain);
    return scene;
}

const Importer cs1230_ini_importer = {IMPORT_TEXT, detect, convert};

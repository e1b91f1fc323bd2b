/* CS 1230's scene files. Groups keep their shape and names; lights move out into world space. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/data_uri.h"
#include "renderer/base/file.h"
#include "renderer/base/text.h"
#include "renderer/importers/cs1230.h"
#include "renderer/importers/emit.h"

enum { VALUES_PER_ITEM = 24, LENS_SAMPLES = 64 };

typedef struct {
    const Cs1230Options *options;
    const Limits *limits;
    Error *error;
    json_t *global, *templates, *lights;
    json_t *sources; /* {a file's name: its `src`} */
    size_t values;   /* about how many JSON values the scene has, with its templates expanded */
} Converter;

static const Vector black = {0, 0, 0}, white = {1, 1, 1};

static double number_at(const json_t *record, const char *key, double absent)
{
    json_t *value = json_object_get(record, key);
    return value ? json_number_value(value) : absent;
}

static double item(const json_t *list, size_t index)
{
    return json_number_value(json_array_get(list, index));
}

static Vector vector_at(const json_t *record, const char *key, Vector absent)
{
    json_t *list = json_object_get(record, key);
    return list ? (Vector){item(list, 0), item(list, 1), item(list, 2)} : absent;
}

static const char *text_at(const json_t *record, const char *key)
{
    return json_string_value(json_object_get(record, key));
}

/* These two take over `value`, which is NULL if memory ran out. */
static bool put(Converter *c, json_t *object, const char *key, json_t *value)
{
    return json_object_set_new(object, key, value) == 0 || error_no_memory(c->error);
}

static bool append(Converter *c, json_t *list, json_t *value)
{
    if (json_array_append_new(list, value) != 0)
        return error_no_memory(c->error);
    c->values += VALUES_PER_ITEM;
    return c->values <= c->limits->json_values ||
           error_set(c->error, ERROR_LIMIT,
                     "with its templates expanded, the scene is past the limit of %zu JSON values",
                     c->limits->json_values);
}

static json_t *source_at(const Converter *c, const char *place, const char *name)
{
    const char *subfolder = c->options->subfolder;
    return json_sprintf("%s%s%s%s", subfolder ? subfolder : "", subfolder ? "/" : "", place, name);
}

/* The course looks in the parent of the scene's folder; files that were moved are often near. Many
 * of its own paths are dead, and then the file of that name in "textures" is the right one. */
static json_t *find_file(Converter *c, const char *name)
{
    static const char *const places[] = {"../",          "",          "../../",         "../../../",
                                         "../textures/", "textures/", "../../textures/"};
    const char *slash = strrchr(name, '/');
    if (name[0] == '/')
        return json_string(name);
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        json_t *source =
            source_at(c, places[i], slash && strstr(places[i], "textures") ? slash + 1 : name);
        char *path = source ? path_join(c->options->folder, json_string_value(source)) : NULL;
        bool found = path && access(path, F_OK) == 0;
        free(path);
        if (found)
            return source;
        json_decref(source);
    }
    return source_at(c, places[0], name);
}

static json_t *source_of(Converter *c, json_t *given)
{
    const char *name = json_string_value(given);
    if (!c->options->folder || strncmp(name, "asset:", 6) == 0 || data_uri_detect(name))
        return json_incref(given);
    if (!json_object_get(c->sources, name))
        json_object_set_new(c->sources, name, find_file(c, name));
    return json_incref(json_object_get(c->sources, name));
}

static json_t *coefficient(const Converter *c, const json_t *primitive, const char *key,
                           const char *global_key, Vector absent)
{
    return emit_color(
        vector_scale(vector_at(primitive, key, absent), number_at(c->global, global_key, 0)));
}

static json_t *diffuse_of(Converter *c, const json_t *primitive)
{
    json_t *kd = coefficient(c, primitive, "diffuse", "diffuseCoeff", white);
    json_t *file = json_object_get(primitive, "textureFile");
    double blend = number_at(primitive, "blend", 0);
    if (!file || blend == 0)
        return kd;
    return json_pack("{ss so ss s[oo] so so}", "type", "image", "src", source_of(c, file), "filter",
                     c->options->filters_textures ? "bilinear" : "nearest", "repeat",
                     emit_number(number_at(primitive, "textureU", 1)),
                     emit_number(number_at(primitive, "textureV", 1)), "blend", emit_number(blend),
                     "base", kd);
}

static bool add_material(Converter *c, const json_t *primitive, json_t *object)
{
    json_t *material = json_pack(
        "{so so so so so}", "ambient", coefficient(c, primitive, "ambient", "ambientCoeff", black),
        "diffuse", diffuse_of(c, primitive), "specular",
        coefficient(c, primitive, "specular", "specularCoeff", black), "shininess",
        emit_number(number_at(primitive, "shininess", 0)), "reflect",
        coefficient(c, primitive, "reflective", "specularCoeff", black));
    double ior = number_at(primitive, "ior", 0);
    return put(c, object, "material", material) &&
           (!json_object_get(primitive, "transparent") ||
            (put(c, material, "transmit",
                 coefficient(c, primitive, "transparent", "transparentCoeff", black)) &&
             put(c, material, "ior", emit_number(ior > 0 ? ior : 1))));
}

/* Our box, cylinder and cone have the course's sizes by default. */
static bool add_primitive(Converter *c, const json_t *primitive, json_t *group_name,
                          json_t *children)
{
    const char *type = text_at(primitive, "type");
    json_t *name = json_object_get(primitive, "name");
    json_t *object = json_pack("{ss sO*}", "type", strcmp(type, "cube") == 0 ? "box" : type, "name",
                               name ? name : group_name);
    return append(c, children, object) &&
           (strcmp(type, "sphere") != 0 || put(c, object, "radius", json_real(0.5))) &&
           (strcmp(type, "mesh") != 0 ||
            put(c, object, "src", source_of(c, json_object_get(primitive, "meshFile")))) &&
           add_material(c, primitive, object);
}

static bool add_light(Converter *c, const json_t *given, const Matrix *world)
{
    const char *type = text_at(given, "type");
    Vector direction = matrix_direction(world, vector_at(given, "direction", black));
    Vector a = vector_at(given, "attenuationCoeff", (Vector){1, 0, 0});
    json_t *light =
        json_pack("{ss so}", "type", type, "color", emit_color(vector_at(given, "color", white)));
    if (!append(c, c->lights, light) ||
        (strcmp(type, "point") != 0 && !put(c, light, "direction", emit_vector(direction))))
        return false;
    if (strcmp(type, "spot") == 0 &&
        !(put(c, light, "angle", emit_number(number_at(given, "angle", 0))) &&
          put(c, light, "penumbra", emit_number(number_at(given, "penumbra", 0)))))
        return false;
    /* Clamped to 1, a factor of 1/0 is no attenuation at all. */
    return strcmp(type, "directional") == 0 ||
           (put(c, light, "position", emit_vector(matrix_column(world, 3))) &&
            (vector_length(a) == 0 ||
             put(c, light, "attenuation",
                 json_pack("{so so so sb}", "constant", emit_number(a.x), "linear",
                           emit_number(a.y), "quadratic", emit_number(a.z), "clamp", 1))));
}

/* Takes over `json`. Steps come outermost first, and a `transform` lists them the other way. */
static bool add_step(Converter *c, json_t *steps, json_t *json, Matrix step, Matrix *world)
{
    *world = matrix_multiply(world, &step);
    return json_array_insert_new(steps, 0, json) == 0 || error_no_memory(c->error);
}

/* translate · rotate · scale · matrix */
static bool add_transform(Converter *c, const json_t *group, json_t *steps, Matrix *world)
{
    Vector offset = vector_at(group, "translate", black), size = vector_at(group, "scale", white);
    Vector axis = vector_at(group, "rotate", black);
    double angle = item(json_object_get(group, "rotate"), 3);
    json_t *rows = json_object_get(group, "matrix");
    Matrix matrix;
    for (size_t i = 0; i < 12; i++)
        matrix.m[i / 4][i % 4] = item(json_array_get(rows, i / 4), i % 4);
    return (vector_length(offset) == 0 ||
            add_step(c, steps, json_pack("{so}", "translate", emit_vector(offset)),
                     matrix_translation(offset), world)) &&
           (angle == 0 || vector_length(axis) == 0 ||
            add_step(c, steps,
                     json_pack("{s{so so}}", "rotate", "axis", emit_vector(axis), "angle",
                               emit_number(angle)),
                     matrix_rotation(axis, angle), world)) &&
           (!json_object_get(group, "scale") ||
            add_step(c, steps, json_pack("{so}", "scale", emit_vector(size)), matrix_scaling(size),
                     world)) &&
           (!rows || add_step(c, steps, emit_matrix(&matrix), matrix, world));
}

static bool add_groups(Converter *c, const json_t *parent, const Matrix *world, size_t depth,
                       json_t *siblings);

static bool add_contents(Converter *c, const json_t *group, const Matrix *world, size_t depth,
                         json_t *children)
{
    size_t i;
    json_t *member;
    json_array_foreach(json_object_get(group, "lights"), i, member)
        if (!add_light(c, member, world))
            return false;
    json_array_foreach(json_object_get(group, "primitives"), i, member)
        if (!add_primitive(c, member, json_object_get(group, "name"), children))
            return false;
    return add_groups(c, group, world, depth + 1, children);
}

static bool add_group(Converter *c, const json_t *group, Matrix world, size_t depth,
                      json_t *siblings)
{
    if (depth > c->limits->group_depth)
        return error_at_pointer(c->error, ERROR_LIMIT, "/groups",
                                "groups nest deeper than the limit of %zu; does a template contain "
                                "itself?",
                                c->limits->group_depth);
    json_t *object = json_pack("{ss sO* s[] s[]}", "type", "group", "name",
                               json_object_get(group, "name"), "transform", "children");
    json_t *children = json_object_get(object, "children");
    if (!append(c, siblings, object) ||
        !add_transform(c, group, json_object_get(object, "transform"), &world) ||
        !add_contents(c, group, &world, depth, children))
        return false;
    if (json_array_size(children) == 0)
        json_array_remove(siblings, json_array_size(siblings) - 1);
    return true;
}

/* A group that is only a name, and nearly a template's, was meant to stand for it. */
static bool check_not_misspelt(Converter *c, const json_t *group)
{
    enum { MOST_TRIED = 16 };
    const char *name = text_at(group, "name"), *names[MOST_TRIED], *key;
    size_t count = 0;
    json_t *template;
    if (!name || json_object_size(group) > 1)
        return true;
    json_object_foreach(c->templates, key, template) {
        if (count == MOST_TRIED)
            break;
        names[count++] = key;
    }
    const char *nearest = text_nearest(name, names, count);
    return !nearest || error_at_pointer(c->error, ERROR_INVALID, "/groups",
                                        "no template is named \"%.64s\"; did you mean \"%.64s\"?",
                                        name, nearest);
}

static bool add_groups(Converter *c, const json_t *parent, const Matrix *world, size_t depth,
                       json_t *siblings)
{
    size_t i;
    json_t *group;
    json_array_foreach(json_object_get(parent, "groups"), i, group) {
        const char *name = text_at(group, "name");
        json_t *template = name ? json_object_get(c->templates, name) : NULL;
        if ((!template && !check_not_misspelt(c, group)) ||
            !add_group(c, template ? template : group, *world, depth, siblings))
            return false;
    }
    return true;
}

static bool index_templates(Converter *c, const json_t *file)
{
    size_t i;
    json_t *group;
    json_array_foreach(json_object_get(file, "templateGroups"), i, group)
        if (text_at(group, "name") &&
            !put(c, c->templates, text_at(group, "name"), json_incref(group)))
            return false;
    return true;
}

static bool add_camera(Converter *c, const json_t *given, json_t *scene)
{
    Vector position = vector_at(given, "position", black);
    Vector target = vector_add(position, vector_at(given, "look", black));
    double aperture = number_at(given, "aperture", 0), focus = number_at(given, "focalLength", 0);
    json_t *camera = json_pack("{so so so so}", "position", emit_vector(position), "look_at",
                               emit_vector(vector_at(given, "focus", target)), "up",
                               emit_vector(vector_at(given, "up", black)), "fov",
                               emit_number(number_at(given, "heightAngle", 0)));
    return put(c, scene, "camera", camera) &&
           (aperture <= 0 || focus <= 0 || c->options->ignores_lens ||
            (put(c, camera, "aperture", emit_number(aperture)) &&
             put(c, camera, "focus_distance", emit_number(focus)) &&
             put(c, json_object_get(scene, "image"), "samples", json_integer(LENS_SAMPLES))));
}

json_t *cs1230_convert(json_t *file, const Cs1230Options *options, const Limits *limits,
                       Error *error)
{
    if (!cs1230_check(file, limits, error))
        return NULL;
    json_t *scene =
        json_pack("{sO* ss s{si si} s{} s{si sb} s[] s[]}", "name", json_object_get(file, "name"),
                  "converted_from", "cs1230", "image", "width", 1024, "height", 768, "camera",
                  "render", "max_depth", 5, "clamp_rays", 1, "lights", "objects");
    Converter c = {.options = options,
                   .limits = limits,
                   .error = error,
                   .global = json_object_get(file, "globalData"),
                   .templates = json_object(),
                   .lights = json_object_get(scene, "lights"),
                   .sources = json_object()};
    bool ok = index_templates(&c, file) &&
              add_camera(&c, json_object_get(file, "cameraData"), scene) &&
              add_groups(&c, file, &matrix_identity, 1, json_object_get(scene, "objects"));
    json_decref(c.templates);
    json_decref(c.sources);
    if (!ok)
        json_decref(scene);
    return ok ? scene : NULL;
}

static bool detect(const Import *file)
{
    return json_object_get(file->tree, "globalData") || json_object_get(file->tree, "cameraData");
}

static json_t *convert(const Import *file, Error *error)
{
    return cs1230_convert(file->tree, &(Cs1230Options){.folder = file->folder}, file->limits,
                          error);
}

const Importer cs1230_importer = {IMPORT_JSON, detect, convert};

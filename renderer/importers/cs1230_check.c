/* The keys and types of a CS 1230 scene file, and the walk that checks a file against them. */
#include <float.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/base/unknown.h"
#include "renderer/importers/cs1230.h"

typedef enum { TEXT, NUMBER, TRIPLE, ROTATION, ROWS, CHOICE, RECORD, RECORDS } Kind;

/* A table of keys ends with an empty row. */
typedef struct Key {
    const char *name;
    Kind kind;
    bool required;
    const struct Key *keys; /* of a record, or the choices */
} Key;

enum { MOST_KEYS = 20 };

static const Key global_keys[] = {
    {.name = "ambientCoeff", NUMBER, true},
    {.name = "diffuseCoeff", NUMBER, true},
    {.name = "specularCoeff", NUMBER, true},
    {.name = "transparentCoeff", NUMBER},
    {0},
};

static const Key camera_keys[] = {
    {.name = "position", TRIPLE, true},
    {.name = "up", TRIPLE, true},
    {.name = "heightAngle", NUMBER, true},
    {.name = "look", TRIPLE},
    {.name = "focus", TRIPLE},
    {.name = "aperture", NUMBER},
    {.name = "focalLength", NUMBER},
    {0},
};

static const Key light_types[] = {
    {.name = "point"}, {.name = "directional"}, {.name = "spot"}, {0}};

static const Key light_keys[] = {
    {.name = "type", CHOICE, true, light_types},
    {.name = "color", TRIPLE, true},
    {.name = "name", TEXT},
    {.name = "direction", TRIPLE},
    {.name = "attenuationCoeff", TRIPLE},
    {.name = "angle", NUMBER},
    {.name = "penumbra", NUMBER},
    {0},
};

static const Key primitive_types[] = {{.name = "cube"}, {.name = "sphere"}, {.name = "cylinder"},
                                      {.name = "cone"}, {.name = "mesh"},   {0}};

static const Key primitive_keys[] = {
    {.name = "type", CHOICE, true, primitive_types},
    {.name = "name", TEXT},
    {.name = "meshFile", TEXT},
    {.name = "ambient", TRIPLE},
    {.name = "diffuse", TRIPLE},
    {.name = "specular", TRIPLE},
    {.name = "reflective", TRIPLE},
    {.name = "transparent", TRIPLE},
    {.name = "shininess", NUMBER},
    {.name = "ior", NUMBER},
    {.name = "blend", NUMBER},
    {.name = "textureFile", TEXT},
    {.name = "textureU", NUMBER},
    {.name = "textureV", NUMBER},
    {.name = "bumpMapFile", TEXT},
    {.name = "bumpMapU", NUMBER},
    {.name = "bumpMapV", NUMBER},
    {0},
};
_Static_assert(COUNT_OF(primitive_keys) <= MOST_KEYS, "the longest table");

static const Key group_keys[] = {
    {.name = "name", TEXT},
    {.name = "translate", TRIPLE},
    {.name = "rotate", ROTATION},
    {.name = "scale", TRIPLE},
    {.name = "matrix", ROWS},
    {.name = "lights", RECORDS, false, light_keys},
    {.name = "primitives", RECORDS, false, primitive_keys},
    {.name = "groups", RECORDS, false, group_keys},
    {0},
};

static const Key file_keys[] = {
    {.name = "name", TEXT},
    {.name = "globalData", RECORD, true, global_keys},
    {.name = "cameraData", RECORD, true, camera_keys},
    {.name = "templateGroups", RECORDS, false, group_keys},
    {.name = "groups", RECORDS, false, group_keys},
    {0},
};

typedef struct {
    char pointer[ERROR_POINTER_SIZE];
    size_t depth_left;
    Error *error;
} Checker;

#define refuse(checker, ...) \
    error_at_pointer((checker)->error, ERROR_INVALID, (checker)->pointer, __VA_ARGS__)

static bool is_number(const json_t *value)
{
    return json_is_number(value) && fabs(json_number_value(value)) <= FLT_MAX;
}

static bool is_numbers(const json_t *list, size_t count)
{
    bool ok = json_array_size(list) == count;
    for (size_t i = 0; ok && i < count; i++)
        ok = is_number(json_array_get(list, i));
    return ok;
}

static bool is_rows(const json_t *list)
{
    bool ok = json_array_size(list) == 4;
    for (size_t i = 0; ok && i < 4; i++)
        ok = is_numbers(json_array_get(list, i), 4);
    return ok;
}

static size_t names_of(const Key *keys, const char *names[MOST_KEYS])
{
    size_t count = 0;
    for (; keys[count].name; count++)
        names[count] = keys[count].name;
    return count;
}

static bool check_choice(Checker *c, const Key *choices, const char *word)
{
    const char *names[MOST_KEYS];
    size_t count = names_of(choices, names);
    for (size_t i = 0; i < count; i++)
        if (strcmp(names[i], word) == 0)
            return true;
    return unknown_word(c->error, c->pointer, "type", word, names, count);
}

static bool check_record(Checker *c, json_t *record, const Key *keys);

static bool check_records(Checker *c, json_t *list, const Key *keys)
{
    if (!json_is_array(list))
        return refuse(c, "expected a list, not %s", json_kind_name(list));
    if (c->depth_left == 0)
        return error_at_pointer(c->error, ERROR_LIMIT, c->pointer,
                                "groups are nested deeper than the limit");
    c->depth_left--;
    size_t length = strlen(c->pointer);
    for (size_t i = 0; i < json_array_size(list); i++) {
        snprintf(c->pointer + length, sizeof c->pointer - length, "/%zu", i);
        if (!check_record(c, json_array_get(list, i), keys))
            return false;
    }
    c->depth_left++;
    return true;
}

static bool check_value(Checker *c, json_t *value, const Key *key)
{
    switch (key->kind) {
    case NUMBER:
        if (!json_is_number(value))
            return refuse(c, "expected a number, not %s", json_kind_name(value));
        return is_number(value) || refuse(c, "expected a number that fits a float");
    case TRIPLE:
        return is_numbers(value, 3) || refuse(c, "expected a list of three numbers");
    case ROTATION:
        return is_numbers(value, 4) || refuse(c, "expected [x, y, z, degrees]");
    case ROWS:
        return is_rows(value) || refuse(c, "expected four rows of four numbers");
    case RECORD:
        return check_record(c, value, key->keys);
    case RECORDS:
        return check_records(c, value, key->keys);
    default:
        if (!json_is_string(value))
            return refuse(c, "expected a string, not %s", json_kind_name(value));
        return key->kind == TEXT || check_choice(c, key->keys, json_string_value(value));
    }
}

/* The key that a record's other contents call for, or NULL. */
static const char *implied_key(const json_t *record, const Key *keys)
{
    const char *type = json_string_value(json_object_get(record, "type"));
    if (keys == camera_keys)
        return json_object_get(record, "focus") ? NULL : "look";
    if (keys == light_keys && strcmp(type, "spot") == 0 && !json_object_get(record, "angle"))
        return "angle";
    if (keys == light_keys)
        return strcmp(type, "point") == 0 ? NULL : "direction";
    return keys == primitive_keys && strcmp(type, "mesh") == 0 ? "meshFile" : NULL;
}

static bool check_present(Checker *c, const json_t *record, const char *name)
{
    return !name || json_object_get(record, name) || refuse(c, "\"%s\" is missing", name);
}

static bool check_record(Checker *c, json_t *record, const Key *keys)
{
    const char *names[MOST_KEYS];
    if (!check_known_keys(record, c->pointer, names, names_of(keys, names), c->error))
        return false;
    size_t length = strlen(c->pointer);
    for (const Key *key = keys; key->name; key++) {
        json_t *value = json_object_get(record, key->name);
        json_pointer_append(c->pointer, key->name);
        if (value && !check_value(c, value, key))
            return false;
        c->pointer[length] = 0;
    }
    for (const Key *key = keys; key->name; key++)
        if (key->required && !check_present(c, record, key->name))
            return false;
    return check_present(c, record, implied_key(record, keys));
}

bool cs1230_check(json_t *file, const Limits *limits, Error *error)
{
    Checker checker = {.depth_left = limits->group_depth + 1, .error = error};
    return check_record(&checker, file, file_keys);
}

#include "server/grading/keys.h"

#include <math.h>

#include "renderer/base/json.h"
#include "renderer/base/unknown.h"

enum { MOST_KEYS = 16 };

static bool read_number(const Key *key, const json_t *value, void *place, Error *error)
{
    double number = json_number_value(value);
    if (!json_is_number(value) || number < key->least || number > key->most ||
        (key->kind == KEY_WHOLE && number != floor(number)))
        return error_set(error, ERROR_INVALID, "%s must be a %snumber from %.9g to %.9g", key->name,
                         key->kind == KEY_WHOLE ? "whole " : "", key->least, key->most);
    if (key->kind == KEY_WHOLE)
        *(size_t *)place = (size_t)number;
    else
        *(double *)place = number;
    return true;
}

static bool read_value(const Key *key, json_t *value, void *place, Error *error)
{
    switch (key->kind) {
    case KEY_FLAG:
        *(bool *)place = json_is_true(value);
        return json_is_boolean(value) ||
               error_set(error, ERROR_INVALID, "%s must be true or false", key->name);
    case KEY_TEXT:
        *(const char **)place = json_string_value(value);
        return json_is_string(value) ||
               error_set(error, ERROR_INVALID, "%s must be a string", key->name);
    case KEY_ANY:
        *(json_t **)place = value;
        return true;
    default:
        return read_number(key, value, place, error);
    }
}

bool keys_read(json_t *object, const Key *keys, void *record, Error *error)
{
    const char *names[MOST_KEYS];
    size_t count = 0;
    for (; keys[count].name && count < MOST_KEYS; count++)
        names[count] = keys[count].name;
    if (!check_known_keys(object, "", names, count, error))
        return false;
    for (const Key *key = keys; key->name; key++) {
        json_t *value = json_object_get(object, key->name);
        if (!value && key->required)
            return error_set(error, ERROR_INVALID, "\"%s\" is missing", key->name);
        if (value && !read_value(key, value, (char *)record + key->offset, error)) {
            char pointer[ERROR_POINTER_SIZE] = "";
            json_pointer_append(pointer, key->name);
            error_nest(error, pointer);
            return false;
        }
    }
    return true;
}

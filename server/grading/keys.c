#include "server/grading/keys.h"

#include <math.h>
#include <string.h>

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

static bool read_member(const char *name, json_t *value, const Key *keys, void *record,
                        Error *error)
{
    const char *names[MOST_KEYS];
    size_t count = 0;
    for (; keys[count].name && count < MOST_KEYS; count++) {
        if (strcmp(keys[count].name, name) == 0)
            return read_value(&keys[count], value, (char *)record + keys[count].offset, error);
        names[count] = keys[count].name;
    }
    return unknown_word(error, "", "key", name, names, count);
}

bool keys_read(json_t *object, const Key *keys, void *record, Error *error)
{
    if (!json_is_object(object))
        return error_set(error, ERROR_INVALID, "expected an object, not %s",
                         json_kind_name(object));
    const char *name;
    json_t *value;
    json_object_foreach(object, name, value) {
        if (!read_member(name, value, keys, record, error)) {
            char pointer[ERROR_POINTER_SIZE] = "";
            json_pointer_append(pointer, name);
            error_nest(error, pointer);
            return false;
        }
    }
    for (const Key *key = keys; key->name; key++)
        if (key->required && !json_object_get(object, key->name))
            return error_set(error, ERROR_INVALID, "\"%s\" is missing", key->name);
    return true;
}

#include "renderer/importers/changes.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/json.h"

enum { MOST_CHANGES = 256 };

bool changes_add(json_t *changes, const char *pointer, json_t *value, Error *error)
{
    if (pointer[0] != '/' || strlen(pointer) >= ERROR_POINTER_SIZE)
        return error_set(error, ERROR_INVALID,
                         "\"%.80s\" is not a JSON pointer, such as /render/shadows", pointer);
    json_object_del(changes, pointer);
    if (json_object_size(changes) == MOST_CHANGES)
        return error_set(error, ERROR_LIMIT, "there are more than the limit of %d changes",
                         MOST_CHANGES);
    json_t *key = json_string(pointer);
    if (!key)
        return error_set(error, ERROR_INVALID, "a JSON pointer must be UTF-8 text");
    json_decref(key);
    return json_object_set(changes, pointer, value) == 0 || error_no_memory(error);
}

/* A shell removes the quotes from --set /image/encoding="srgb". */
static json_t *read_value(const char *text, const Limits *limits, Error *error)
{
    json_t *value = json_read(bytes_of_string(text), limits, error);
    if (value || error->kind != ERROR_SYNTAX)
        return value;
    if (text[0] && !strpbrk(text, "{}[]\",") && (value = json_string(text)))
        return value;
    error_set(error, ERROR_INVALID, "\"%.80s\" is not JSON: %s", text, error->detail);
    return NULL;
}

bool changes_add_text(json_t *changes, const char *text, const Limits *limits, Error *error)
{
    const char *equals = strchr(text, '=');
    if (!equals)
        return error_set(error, ERROR_INVALID,
                         "expected POINTER=JSON, such as /render/shadows=false, not \"%.80s\"",
                         text);
    char *pointer = strndup(text, (size_t)(equals - text));
    if (!pointer)
        return error_no_memory(error);
    json_t *value = read_value(equals + 1, limits, error);
    bool ok = value && changes_add(changes, pointer, value, error);
    json_decref(value);
    free(pointer);
    return ok;
}

/* Copies the pointer's first step without its escapes, and gives the rest. */
static const char *take_step(const char *pointer, char *key)
{
    for (pointer++; *pointer && *pointer != '/'; pointer++) {
        bool is_escape = pointer[0] == '~' && (pointer[1] == '0' || pointer[1] == '1');
        *key++ = !is_escape ? *pointer : *++pointer == '0' ? '~' : '/';
    }
    *key = 0;
    return pointer;
}

static bool find_index(const json_t *list, const char *key, size_t *index, Error *error)
{
    char *end;
    size_t size = json_array_size(list);
    *index = strtoul(key, &end, 10);
    if (strcmp(key, "-") == 0)
        *index = size;
    else if (end == key || *end || *index >= size)
        return error_set(error, ERROR_INVALID,
                         "cannot be set: this list has %zu item%s, numbered from 0", size,
                         size == 1 ? "" : "s");
    return true;
}

/* Takes over `value`, which is JSON's null to remove the member. */
static bool put(json_t *parent, const char *key, size_t index, json_t *value, Error *error)
{
    if (json_is_null(value)) {
        json_is_object(parent) ? json_object_del(parent, key) : json_array_remove(parent, index);
        return true;
    }
    int status = json_is_object(parent)            ? json_object_set_new(parent, key, value)
                 : index < json_array_size(parent) ? json_array_set_new(parent, index, value)
                                                   : json_array_append_new(parent, value);
    return status == 0 || error_no_memory(error);
}

/* `parent` is a copy, and so is each object or list below it that the pointer passes through. */
static bool set(json_t *parent, const char *pointer, json_t *value, Error *error)
{
    for (char key[ERROR_POINTER_SIZE];;) {
        size_t index = 0;
        pointer = take_step(pointer, key);
        if (!json_is_object(parent) && !json_is_array(parent))
            return error_set(error, ERROR_INVALID, "cannot be set: %s has no \"%.80s\"",
                             json_kind_name(parent), key);
        if (json_is_array(parent) && !find_index(parent, key, &index, error))
            return false;
        if (!*pointer)
            return put(parent, key, index, json_incref(value), error);
        json_t *old =
            json_is_array(parent) ? json_array_get(parent, index) : json_object_get(parent, key);
        json_t *child = old && !json_is_null(old) ? json_copy(old) : json_object();
        if (!put(parent, key, index, child, error))
            return false;
        parent = child;
    }
}

json_t *changes_apply(json_t *document, json_t *changes, Error *error)
{
    json_t *changed = json_object_size(changes) ? json_copy(document) : json_incref(document);
    const char *pointer;
    json_t *value;
    if (!changed) {
        error_no_memory(error);
        return NULL;
    }
    json_object_foreach(changes, pointer, value) {
        if (!set(changed, pointer, value, error)) {
            error_nest(error, pointer);
            json_decref(changed);
            return NULL;
        }
    }
    return changed;
}

#include "server/grading/profile.h"

#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/json.h"
#include "renderer/base/unknown.h"
#include "renderer/importers/changes.h"
#include "server/grading/keys.h"

#define JSON_TEXT(...) #__VA_ARGS__

// clang-format off
static const struct {
    const char *name, *text;
} built_in[] = {
    {"cs1230-intersect", JSON_TEXT({
        "description": "Brown CS 1230, Intersect: directional lights only, and no shadows or mirrors",
        "format": "cs1230",
        "set": {"/render/shadows": false, "/render/reflections": false,
                "/render/refractions": false, "/render/textures": false,
                "/render/positional_lights": false, "/camera/aperture": 0, "/image/samples": 1},
        "compare": {"accept": ["positional_lights"]}
    })},
    {"cs1230-illuminate", JSON_TEXT({
        "description": "Brown CS 1230, Illuminate: no refraction and no lens",
        "format": "cs1230",
        "set": {"/render/refractions": false, "/camera/aperture": 0, "/image/samples": 1},
        "compare": {"accept": ["clamp_final_only"]}
    })},
};
// clang-format on

typedef struct {
    const char *text;
    json_t *set, *compare;
} ProfileKeys;

static const Key profile_keys[] = {
    {"name", KEY_TEXT, .offset = offsetof(ProfileKeys, text)},
    {"description", KEY_TEXT, .offset = offsetof(ProfileKeys, text)},
    {"format", KEY_TEXT, .offset = offsetof(ProfileKeys, text)},
    {"set", KEY_ANY, .offset = offsetof(ProfileKeys, set)},
    {"compare", KEY_ANY, .offset = offsetof(ProfileKeys, compare)},
    {0},
};

static bool fail_under(Error *error, const char *pointer)
{
    error_nest(error, pointer);
    return false;
}

/* Takes over `document`, which is NULL if it has set the error. */
static bool adopt(Profile *profile, json_t *document, Error *error)
{
    ProfileKeys keys = {0};
    CompareOptions options = default_compare_options;
    profile->document = document;
    return document && keys_read(document, profile_keys, &keys, error) &&
           (!keys.set || profile_add_changes(profile, keys.set, error) ||
            fail_under(error, "/set")) &&
           (!keys.compare || compare_options_read(keys.compare, &options, error) ||
            fail_under(error, "/compare"));
}

static json_t *built_in_document(size_t index, Error *error)
{
    json_t *document = json_pack("{ss}", "name", built_in[index].name);
    if (json_object_update_new(document, json_loads(built_in[index].text, 0, NULL)) == 0)
        return document;
    json_decref(document);
    error_no_memory(error);
    return NULL;
}

static bool load_file(Profile *profile, const char *name, const char *folder, const Limits *limits,
                      Error *error)
{
    Buffer file = {0};
    char *path = path_join(folder, name);
    bool ok =
        (path ? file_read(path, limits->scene_bytes, &file, error) : error_no_memory(error)) &&
        adopt(profile, json_read(buffer_bytes(&file), limits, error), error);
    if (!ok && error->line > 0)
        error_set(error, error->kind, "%s:%d:%d: %s", name, error->line, error->column,
                  error->detail);
    else if (!ok)
        error_set(error, error->kind, "%s: %s%s%s", name, error->pointer,
                  error->pointer[0] ? ": " : "", error->detail);
    buffer_free(&file);
    free(path);
    return ok;
}

bool profile_load(Profile *profile, const char *name, const char *folder, const Limits *limits,
                  Error *error)
{
    const char *names[COUNT_OF(built_in)];
    for (size_t i = 0; i < COUNT_OF(built_in); i++)
        if (strcmp(names[i] = built_in[i].name, name) == 0)
            return adopt(profile, built_in_document(i, error), error);
    if (folder && load_file(profile, name, folder, limits, error))
        return true;
    if (folder && (error->kind != ERROR_NOT_FOUND || strpbrk(name, "./")))
        return false;
    return unknown_word(error, "", "profile", name, names, COUNT_OF(names));
}

bool profile_read(Profile *profile, json_t *value, const char *folder, const Limits *limits,
                  Error *error)
{
    return json_is_string(value)
               ? profile_load(profile, json_string_value(value), folder, limits, error)
               : adopt(profile, json_incref(value), error);
}

void profile_free(Profile *profile)
{
    json_decref(profile->document);
    json_decref(profile->set);
    *profile = (Profile){0};
}

static bool have_set(Profile *profile, Error *error)
{
    return profile->set || (profile->set = json_object()) || error_no_memory(error);
}

bool profile_add_changes(Profile *profile, json_t *changes, Error *error)
{
    const char *pointer;
    json_t *value;
    if (!json_is_object(changes))
        return error_set(error, ERROR_INVALID,
                         "expected an object, such as {\"/render/shadows\": false}, not %s",
                         json_kind_name(changes));
    json_object_foreach(changes, pointer, value)
        if (!have_set(profile, error) || !changes_add(profile->set, pointer, value, error))
            return false;
    return true;
}

bool profile_add_change(Profile *profile, const char *text, const Limits *limits, Error *error)
{
    return have_set(profile, error) && changes_add_text(profile->set, text, limits, error);
}

void profile_change_options(const Profile *profile, CompareOptions *options)
{
    json_t *compare = json_object_get(profile->document, "compare");
    Error impossible; /* they were checked when the profile was read */
    if (compare)
        compare_options_read(compare, options, &impossible);
}

json_t *profiles_describe(void)
{
    json_t *list = json_array();
    Error error;
    for (size_t i = 0; i < COUNT_OF(built_in); i++) {
        if (json_array_append_new(list, built_in_document(i, &error)) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

#include "renderer/importers/document.h"

#include <string.h>

#include "renderer/base/json.h"
#include "renderer/base/text.h"
#include "renderer/image/image.h"
#include "renderer/importers/course.h"

static json_t *read_text(const Runner *runner, Bytes text, DocumentFormat format,
                         const char *folder, const Limits *limits, Error *error)
{
    if (format == DOCUMENT_CSE167 || (format == DOCUMENT_DETECT && cse167_detect(text)))
        return cse167_convert(text, limits, error);
    if (cs1230_ini_detect(text))
        return cs1230_ini_convert(text, folder, limits, error);
    json_t *tree = json_read_on(runner, text, limits, error);
    if (!tree || (format == DOCUMENT_DETECT && !cs1230_detect(tree)))
        return tree;
    json_t *scene = cs1230_convert(tree, &(Cs1230Options){.folder = folder}, limits, error);
    json_decref(tree);
    return scene;
}

json_t *document_read(Bytes file, DocumentFormat format, const char *folder, const Limits *limits,
                      Error *error)
{
    return document_read_on(NULL, file, format, folder, limits, error);
}

json_t *document_read_on(const Runner *runner, Bytes file, DocumentFormat format,
                         const char *folder, const Limits *limits, Error *error)
{
    if (file.size > limits->scene_bytes) {
        error_set(error, ERROR_LIMIT, "the scene is larger than the limit of %zu bytes",
                  limits->scene_bytes);
        return NULL;
    }
    Buffer storage = {0};
    Bytes text;
    json_t *scene = text_decode(file, &storage, &text, error)
                        ? read_text(runner, text, format, folder, limits, error)
                        : NULL;
    buffer_free(&storage);
    return scene;
}

json_t *document_from_json(json_t *value, const char *folder, const Limits *limits, Error *error)
{
    return document_from_json_on(NULL, value, folder, limits, error);
}

json_t *document_from_json_on(const Runner *runner, json_t *value, const char *folder,
                              const Limits *limits, Error *error)
{
    if (json_is_string(value)) {
        Bytes file = {(const uint8_t *)json_string_value(value), json_string_length(value)};
        return document_read_on(runner, file, DOCUMENT_DETECT, folder, limits, error);
    }
    if (!value)
        error_set(error, ERROR_INVALID, "there is no scene here");
    return cs1230_detect(value)
               ? cs1230_convert(value, &(Cs1230Options){.folder = folder}, limits, error)
               : json_incref(value);
}

bool document_format_named(const char *name, DocumentFormat *format, Error *error)
{
    if (!name)
        *format = DOCUMENT_DETECT;
    else if (strcmp(name, "cse167") == 0)
        *format = DOCUMENT_CSE167;
    else if (strcmp(name, "cs1230") == 0)
        *format = DOCUMENT_CS1230;
    else
        return error_set(error, ERROR_INVALID,
                         "\"%.40s\" is not a format to convert from; use cse167 or cs1230", name);
    return true;
}

const char *document_output_name(const char *name)
{
    return name && name[0] != '.' && !strpbrk(name, "/\\") && image_extension(name) ? name : NULL;
}

#include "renderer/importers/document.h"

#include <string.h>

#include "renderer/base/json.h"
#include "renderer/base/text.h"
#include "renderer/image/image.h"
#include "renderer/importers/importer.h"

#define ROW(number, NAME, name) {DOCUMENT_##NAME, #name, &name##_importer},

static const struct {
    DocumentFormat format;
    const char *name;
    const Importer *importer;
} importers[] = {IMPORTERS(ROW)};

/* The one that takes the file at this stage, or NULL. */
static const Importer *importer_for(const Import *file, ImportStage stage, DocumentFormat format)
{
    for (size_t i = 0; i < COUNT_OF(importers); i++) {
        const Importer *importer = importers[i].importer;
        if (importer->stage == stage &&
            (format == DOCUMENT_DETECT ? importer->detect(file) : format == importers[i].format))
            return importer;
    }
    return NULL;
}

/* JSON that no importer takes is Candela's own. */
static json_t *read_tree(const Import *file, DocumentFormat format, Error *error)
{
    const Importer *importer = importer_for(file, IMPORT_JSON, format);
    return importer ? importer->convert(file, error) : json_incref(file->tree);
}

static json_t *read_text(const Runner *runner, Import file, DocumentFormat format, Error *error)
{
    const Importer *importer = importer_for(&file, IMPORT_TEXT, format);
    if (importer)
        return importer->convert(&file, error);
    file.tree = json_read_on(runner, file.bytes, file.limits, error);
    json_t *scene = file.tree ? read_tree(&file, format, error) : NULL;
    json_decref(file.tree);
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
    Import import = {file, NULL, folder, limits};
    const Importer *importer = importer_for(&import, IMPORT_BYTES, format);
    if (importer)
        return importer->convert(&import, error);
    Buffer storage = {0};
    json_t *scene = text_decode(file, &storage, &import.bytes, error)
                        ? read_text(runner, import, format, error)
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
    return read_tree(&(Import){.tree = value, folder, limits}, DOCUMENT_DETECT, error);
}

bool document_format_named(const char *name, DocumentFormat *format, Error *error)
{
#define NAME_IN_LIST(number, NAME, name) " " #name ","
    *format = DOCUMENT_DETECT;
    for (size_t i = 0; name && i < COUNT_OF(importers); i++)
        *format = strcmp(name, importers[i].name) == 0 ? importers[i].format : *format;
    return !name || *format != DOCUMENT_DETECT ||
           error_set(error, ERROR_INVALID,
                     "\"%.40s\" is not a format to convert from; use%s or none", name,
                     IMPORTERS(NAME_IN_LIST));
}

const char *document_output_name(const char *name)
{
    return name && name[0] != '.' && !strpbrk(name, "/\\") && image_extension(name) ? name : NULL;
}

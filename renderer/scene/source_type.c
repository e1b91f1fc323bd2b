/* `src`: a stored asset, a data: URI or, where paths are allowed, a file. */
#include <stdlib.h>
#include <string.h>

#include "renderer/base/data_uri.h"
#include "renderer/base/file.h"
#include "renderer/scene/field.h"

static bool read_data_uri(Reader *reader, Source *source)
{
    if (!data_uri_read(source->text, &source->contents, reader->error))
        return !error_is_ours(reader->error) &&
               reader_fail(reader, NULL, "%s", reader->error->detail);
    return source->contents.size <= reader->scene->limits.asset_bytes ||
           reader_refuse(reader, NULL,
                         "the data is larger than the limit of %zu bytes for an asset",
                         reader->scene->limits.asset_bytes);
}

static bool read_path(Reader *reader, Source *source)
{
    if (!reader->options->folder)
        return true; /* until sources_check_paths, which names them all at once */
    char *path = path_join(reader->options->folder, source->text);
    if (!path)
        return error_no_memory(reader->error);
    Error problem;
    bool ok = file_read(path, reader->scene->limits.asset_bytes, &source->contents, &problem);
    if (!ok)
        reader_report(reader, problem.kind == ERROR_LIMIT ? ERROR_LIMIT : ERROR_INVALID, NULL,
                      "cannot read %s: %s", path, problem.detail);
    free(path);
    return ok;
}

static bool load(Reader *reader, Source *source)
{
    static const char stored[] = "asset:";
    source->is_stored = bytes_start_with(bytes_of_string(source->text), stored);
    if (source->is_stored)
        return digest_parse(source->text + strlen(stored), &source->digest) ||
               reader_fail(reader, NULL, "expected \"asset:\" and 64 hex digits");
    source->is_path = !data_uri_detect(source->text);
    if (!(source->is_path ? read_path : read_data_uri)(reader, source))
        return false;
    bool goes_by_path = source->is_path && reader->options->is_one_off;
    source->digest =
        digest_of(goes_by_path ? bytes_of_string(source->text) : buffer_bytes(&source->contents));
    return true;
}

static Source *source_create(Reader *reader, const char *text)
{
    char pointer[ERROR_POINTER_SIZE];
    reader_pointer(reader, NULL, pointer);
    Scene *scene = reader->scene;
    Source *source = reader_alloc(reader, 1, sizeof *source);
    if (!source)
        return NULL;
    *source = (Source){.text = reader_keep(reader, text),
                       .pointer = reader_keep(reader, pointer),
                       .index = scene->source_count++,
                       .next = scene->sources};
    scene->sources = source;
    if (!source->text || !source->pointer || !load(reader, source))
        return NULL;
    if (!buffer_append(&reader->sources, &source, sizeof(Source *)) ||
        json_object_set_new(reader->source_texts, text, json_integer((json_int_t)source->index))) {
        error_no_memory(reader->error);
        return NULL;
    }
    return source;
}

static bool source_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    (void)field;
    const char *text = json_string_value(value);
    if (!text)
        return reader_expected(reader, "\"asset:…\", a data: URI or a path", value);
    if (!reader->source_texts)
        return reader_fail(reader, NULL, "an image cannot be used here");
    json_t *index = json_object_get(reader->source_texts, text);
    if (!index && reader->scene->source_count == MOST_SOURCES)
        return reader_refuse(reader, NULL, "the scene names more than the limit of %d files",
                             MOST_SOURCES);
    const Source *source = index ? ((Source **)reader->sources.data)[json_integer_value(index)]
                                 : source_create(reader, text);
    *(const Source **)out = source;
    return source != NULL;
}

/* With textures off, the file is named but not opened, so it need not exist. */
static bool texture_source_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    if (reader->scene->render.textures || !json_is_string(value))
        return source_read(reader, field, value, out);
    Source *source = *(Source **)out = reader_alloc(reader, 1, sizeof *source);
    return source && (source->text = reader_keep(reader, json_string_value(value)));
}

bool sources_check_paths(Reader *reader)
{
    const Source *first = NULL, **sources = (const Source **)reader->sources.data;
    Buffer names = {0};
    for (size_t i = 0; !reader->options->folder && i < reader->scene->source_count; i++) {
        if (!sources[i]->is_path)
            continue;
        buffer_printf(&names, "%s\"%.100s\"", first ? ", " : "", sources[i]->text);
        first = first ? first : sources[i];
    }
    if (names.failed)
        error_no_memory(reader->error);
    else if (first)
        error_at_pointer(reader->error, ERROR_INVALID, first->pointer,
                         "the server opens no path or URL, and this scene needs %.280s. Upload "
                         "each with POST /v1/assets and write the \"asset:…\" that comes back in "
                         "its place, or use a data: URI",
                         (const char *)names.data);
    buffer_free(&names);
    return !first;
}

static json_t *source_write(const Field *field, const void *in)
{
    (void)field;
    return json_string((*(const Source *const *)in)->text);
}

static void source_hash(Hasher *hasher, const Field *field, const void *in)
{
    (void)field;
    const Source *source = *(const Source *const *)in;
    hash_bytes(hasher, source ? source->digest.hex : "-", source ? DIGEST_LENGTH : 1);
}

static json_t *source_describe(const Field *field)
{
    return text_type.describe(field);
}

const FieldType source_type = {"source",     sizeof(Source *), source_read,
                               source_write, source_hash,      source_describe};
const FieldType texture_source_type = {"source",     sizeof(Source *), texture_source_read,
                                       source_write, source_hash,      source_describe};

#include <stdlib.h>

#include "renderer/importers/changes.h"
#include "renderer/importers/document.h"
#include "renderer/scene/field.h"

enum { SCENE_VERSION = 1 };

/* Read in this order: later fields' defaults and colours depend on earlier ones. */
static const Field scene_fields[] = {
    {.name = "$schema",
     .offset = offsetof(Scene, schema),
     .type = &text_type,
     .meaning = "where an editor finds this schema",
     .flags = OPTIONAL | COSMETIC},
    {FIELD(Scene, version, integer, "the version of the scene format"), .flags = POSITIVE | AT_MOST,
     .most = SCENE_VERSION, .preset = {SCENE_VERSION}},
    {FIELD(Scene, name, text, "a title for people"), .flags = OPTIONAL | COSMETIC},
    {FIELD(Scene, description, text, "what the scene shows"), .flags = OPTIONAL | COSMETIC},
    {FIELD(Scene, converted_from, text, "the course's format that the scene was written in"),
     .flags = OPTIONAL | COSMETIC},
    {FIELD(Scene, caveat, text, "a warning for everyone who renders the scene"),
     .flags = OPTIONAL | COSMETIC},
    {FIELD(Scene, render, record, "how light is traced"), .record = &render_record},
    {FIELD(Scene, image, record, "the image's size, and how light becomes pixels"),
     .record = &image_record},
    {FIELD(Scene, camera, record, "the point of view"), .record = &camera_record},
    {FIELD(Scene, background, color, "the colour of a ray that hits nothing")},
    {FIELD(Scene, ambient, color, "light that comes from everywhere"), .symbol = "Ia",
     .preset = {1}},
    {FIELD(Scene, fog, optional_record, "fades what is far from the camera"), .flags = OPTIONAL,
     .record = &fog_record},
    {FIELD(Scene, lights, list, "the lights, which are never seen themselves"),
     .record = &light_record, .limit = &default_limits.lights},
    /* An object hashes its material, so the palette's names and unused entries count for nothing.
     */
    {FIELD(Scene, materials, palette, "materials by name"), .flags = COSMETIC},
    {FIELD(Scene, objects, list, "the things to be seen"), .record = &object_record},
};

const Record scene_record = {RECORD(Scene, "scene", scene_fields)};

/* First of all, since a newer scene's keys would otherwise be reported as unknown. */
static bool check_version(Reader *reader, json_t *document)
{
    double version = json_number_value(json_object_get(document, "version"));
    return version <= SCENE_VERSION ||
           reader_fail(reader, "version",
                       "this scene is version %g, and this Candela reads up to version %d", version,
                       SCENE_VERSION);
}

static bool read_document(Reader *reader, json_t *document)
{
    Scene *scene = reader->scene;
    if (!scene->warnings || !reader->source_texts)
        return error_no_memory(reader->error);
    json_t *changed = changes_apply(document, reader->options->set, reader->error);
    bool ok = changed && check_version(reader, changed) &&
              record_read(reader, &scene_record, changed, scene) && sources_check_paths(reader) &&
              material_type.read(reader, NULL, NULL, &scene->default_material);
    json_decref(changed);
    return ok;
}

Scene *scene_from_document(json_t *document, const SceneOptions *options, Error *error)
{
    Scene *scene = calloc(1, sizeof *scene);
    if (!scene) {
        error_no_memory(error);
        return NULL;
    }
    scene->limits = *options->limits;
    scene->warnings = json_array();
    Reader reader = {.scene = scene,
                     .arena = &scene->arena,
                     .options = options,
                     .error = error,
                     .source_texts = json_object()};
    bool ok = read_document(&reader, document);
    json_decref(reader.source_texts);
    buffer_free(&reader.sources);
    if (ok)
        return scene;
    scene_destroy(scene);
    return NULL;
}

/* Releases the document, which is NULL if it could not be read. */
static Scene *scene_create(json_t *document, const SceneOptions *options, Error *error)
{
    Scene *scene = document ? scene_from_document(document, options, error) : NULL;
    json_decref(document);
    return scene;
}

Scene *scene_read(Bytes file, const SceneOptions *options, Error *error)
{
    return scene_create(document_read_on(options->runner, file, DOCUMENT_DETECT, options->folder,
                                         options->limits, error),
                        options, error);
}

Scene *scene_from_json(json_t *value, const SceneOptions *options, Error *error)
{
    return scene_create(
        document_from_json_on(options->runner, value, options->folder, options->limits, error),
        options, error);
}

void scene_destroy(Scene *scene)
{
    if (!scene)
        return;
    for (Source *source = scene->sources; source; source = source->next)
        buffer_free(&source->contents);
    json_decref(scene->warnings);
    arena_free(&scene->arena);
    free(scene);
}

json_t *scene_to_json(const Scene *scene)
{
    return record_write(&scene_record, scene);
}

Digest scene_digest(const Scene *scene)
{
    Hasher hasher;
    sha256_init(&hasher);
    record_hash(&hasher, &scene_record, scene);
    return digest_finish(&hasher);
}

int scene_width(const Scene *scene)
{
    return (int)scene->image.width;
}

int scene_height(const Scene *scene)
{
    return (int)scene->image.height;
}

/* The ways to name a material. */
#include <stdlib.h>
#include <string.h>

#include "renderer/scene/field.h"

static int compare_names(const void *a, const void *b)
{
    return strcmp(((const NamedMaterial *)a)->name, ((const NamedMaterial *)b)->name);
}

const Material *materials_find(const Materials *materials, const char *name)
{
    if (materials->count == 0)
        return NULL;
    const NamedMaterial *found = bsearch(&(NamedMaterial){.name = name}, materials->items,
                                         materials->count, sizeof *found, compare_names);
    return found ? found->material : NULL;
}

/* A material by name, or in place. */

static const Field material_field = {.record = &material_record};

static bool fail_undefined(Reader *reader, const char *name)
{
    const Materials *defined = &reader->scene->materials;
    if (defined->count == 0)
        return reader_fail(reader, NULL,
                           "unknown material \"%.64s\"; define it under \"materials\"", name);
    const char **names = reader_alloc(reader, defined->count, sizeof *names);
    if (!names)
        return false;
    for (size_t i = 0; i < defined->count; i++)
        names[i] = defined->items[i].name;
    char what[96];
    snprintf(what, sizeof what, "material \"%.64s\"", name);
    return reader_unknown(reader, NULL, what, name, names, defined->count);
}

static bool material_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    (void)field;
    if (!value || json_is_object(value))
        return optional_record_type.read(reader, &material_field, value, out);
    const char *name = json_string_value(value);
    if (!name)
        return reader_expected(reader, "a material's name, or a material", value);
    const Material *material = materials_find(&reader->scene->materials, name);
    *(const Material **)out = material;
    return material || fail_undefined(reader, name);
}

static json_t *material_write(const Field *field, const void *in)
{
    (void)field;
    const Material *material = *(const Material *const *)in;
    return material->key ? json_string(material->key) : record_write(&material_record, material);
}

static void material_hash(Hasher *hasher, const Field *field, const void *in)
{
    (void)field;
    optional_record_type.hash(hasher, &material_field, in);
}

static json_t *material_describe(const Field *field)
{
    return json_pack("{s[oo]}", "anyOf", text_type.describe(field),
                     record_reference(&material_record));
}

const FieldType material_type = {"material",     sizeof(Material *), material_read,
                                 material_write, material_hash,      material_describe};

/* Materials by name: the scene's palette defines them, and a mesh's parts may also refer to it. */

static bool read_named(Reader *reader, const Field *field, json_t *value, NamedMaterial *named)
{
    if (field->type != &palette_type)
        return material_read(reader, field, value, &named->material);
    Material *material = reader_alloc(reader, 1, sizeof *material);
    if (!material)
        return false;
    material->key = named->name;
    named->material = material;
    return record_read(reader, &material_record, value, material);
}

static bool materials_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    if (value && !json_is_object(value))
        return reader_expected(reader, "materials by name, as in {\"red\": {…}}", value);
    Materials list = {.items = reader_alloc(reader, json_object_size(value), sizeof *list.items)};
    if (!list.items)
        return false;
    const char *name;
    json_t *member;
    json_object_foreach(value, name, member) {
        NamedMaterial *named = &list.items[list.count++];
        Place place;
        reader_enter(reader, &place, name, 0);
        named->name = reader_keep(reader, name);
        if (!reader_leave(reader, named->name && read_named(reader, field, member, named)))
            return false;
    }
    qsort(list.items, list.count, sizeof *list.items, compare_names);
    if (list.count)
        *(Materials *)out = list;
    return true;
}

static json_t *materials_write(const Field *field, const void *in)
{
    const Materials *list = in;
    json_t *object = json_object();
    for (size_t i = 0; object && i < list->count; i++) {
        const NamedMaterial *named = &list->items[i];
        json_t *value = field->type == &palette_type
                            ? record_write(&material_record, named->material)
                            : material_write(field, &named->material);
        if (json_object_set_new(object, named->name, value)) {
            json_decref(object);
            return NULL;
        }
    }
    return object;
}

static void materials_hash(Hasher *hasher, const Field *field, const void *in)
{
    const Materials *list = in;
    hash_bytes(hasher, &list->count, sizeof list->count);
    for (size_t i = 0; i < list->count; i++) {
        hash_bytes(hasher, list->items[i].name, strlen(list->items[i].name) + 1);
        material_hash(hasher, field, &list->items[i].material);
    }
}

static json_t *materials_describe(const Field *field)
{
    return json_pack("{ss so}", "type", "object", "additionalProperties",
                     field->type == &palette_type ? record_reference(&material_record)
                                                  : material_describe(field));
}

const FieldType materials_type = {"materials",     sizeof(Materials), materials_read,
                                  materials_write, materials_hash,    materials_describe};
const FieldType palette_type = {"palette",       sizeof(Materials), materials_read,
                                materials_write, materials_hash,    materials_describe};

const Material *scene_read_material(const Scene *scene, json_t *value, Arena *arena, Error *error)
{
    Scene scratch = *scene;
    scratch.warnings = NULL;
    Reader reader = {.scene = &scratch, .arena = arena, .error = error};
    const Material *material = NULL;
    return material_read(&reader, NULL, value, &material) ? material : NULL;
}

/* The tables as JSON Schema. Keywords that start with "x-" tell a form how to show a field. */
#include "renderer/scene/field.h"

static const Record *const definitions[] = {
    &render_record,  &occlusion_record, &image_record,       &camera_record,
    &fog_record,     &light_record,     &attenuation_record, &material_record,
    &texture_record, &object_record,    &rotation_record,
};

json_t *record_reference(const Record *record)
{
    return json_pack("{ss+}", "$ref", "#/$defs/", record->name);
}

json_t *schema_of_number(void)
{
    return json_pack("{ss}", "type", "number");
}

json_t *schema_of_list(json_t *item)
{
    return json_pack("{ss so}", "type", "array", "items", item);
}

json_t *schema_of_tuple(json_t *item, size_t count)
{
    return json_pack("{ss so si si}", "type", "array", "items", item, "minItems", (int)count,
                     "maxItems", (int)count);
}

/* Adds a new reference to an object; if either is NULL, releases the other and gives NULL. */
static json_t *with(json_t *object, const char *key, json_t *value)
{
    if (json_object_set_new(object, key, value) == 0)
        return object;
    json_decref(object);
    return NULL;
}

json_t *field_describe(const Field *field)
{
    json_t *schema = with(field->type->describe(field), "description", json_string(field->meaning));
    schema = with(schema, "x-kind", json_string(field->type->name));
    if (field->symbol)
        schema = with(schema, "x-symbol", json_string(field->symbol));
    if (field->slider[0] != field->slider[1])
        schema = with(schema, "x-range", write_numbers(field->slider, 2));
    return schema;
}

/* The default is whatever reading nothing gives. */
static json_t *with_default(json_t *schema, const Field *field)
{
    if ((field->flags & (REQUIRED | OPTIONAL | DERIVED)) || field->type == &record_type)
        return schema;
    Error error;
    Scene scene = {.limits = default_limits};
    Reader reader = {.scene = &scene, .arena = &scene.arena, .error = &error};
    void *value = reader_alloc(&reader, 1, field->type->size);
    bool ok = value && field->type->read(&reader, field, NULL, value);
    schema = with(schema, "default", ok ? field->type->write(field, value) : NULL);
    arena_free(&scene.arena);
    return schema;
}

static json_t *variants_that_use(const Record *record, const Field *field)
{
    json_t *names = json_array();
    for (int i = 0; record->fields[0].choices[i]; i++)
        if (field->only & ONLY(i))
            names = list_add(names, json_string(record->fields[0].choices[i]));
    return names;
}

static json_t *describe_property(const Record *record, const Field *field, int variant)
{
    if (record->variants == VARIANTS_STRICT && field == record->fields)
        return json_pack("{ss}", "const", field->choices[variant]);
    json_t *schema = with_default(field_describe(field), field);
    if (record->variants == VARIANTS_LENIENT && field->only)
        schema = with(schema, "x-only", variants_that_use(record, field));
    return schema;
}

static json_t *describe_variant(const Record *record, int variant)
{
    json_t *properties = json_object(), *required = json_array();
    const Field *fields[MOST_FIELDS];
    for (size_t i = 0, count = record_fields(record, variant, fields); i < count; i++) {
        const Field *field = fields[i];
        properties = with(properties, field->name, describe_property(record, field, variant));
        if ((field->flags & REQUIRED) || (i == 0 && variant > 0))
            required = list_add(required, json_string(field->name));
    }
    return json_pack("{ss so so sb}", "type", "object", "properties", properties, "required",
                     required, "additionalProperties", false);
}

static json_t *describe_record(const Record *record)
{
    if (record->variants != VARIANTS_STRICT)
        return describe_variant(record, 0);
    json_t *variants = json_array();
    for (int i = 0; record->fields[0].choices[i]; i++)
        variants = list_add(variants, describe_variant(record, i));
    return json_pack("{so}", "oneOf", variants);
}

json_t *scene_schema(void)
{
    json_t *records = json_object();
    for (size_t i = 0; i < COUNT_OF(definitions); i++)
        records = with(records, definitions[i]->name, describe_record(definitions[i]));
    json_t *schema = json_pack("{ss ss}", "$schema", "https://json-schema.org/draft/2020-12/schema",
                               "title", "Candela scene");
    if (json_object_update_new(schema, describe_record(&scene_record))) {
        json_decref(schema);
        schema = NULL;
    }
    return with(schema, "$defs", records);
}

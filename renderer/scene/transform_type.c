/* `transform`: a list of steps, each an object with one key. */
#include <string.h>

#include "renderer/scene/field.h"

typedef LIST_OF(Step) Steps;

static bool scale_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    if (!json_is_number(value))
        return vector_type.read(reader, &(Field){.type = &vector_type}, value, out);
    double factor;
    if (!number_type.read(reader, field, value, &factor))
        return false;
    *(Vector *)out = (Vector){factor, factor, factor};
    return true;
}

static json_t *scale_write(const Field *field, const void *in)
{
    return vector_type.write(field, in);
}

static json_t *scale_describe(const Field *field)
{
    return json_pack("{s[oo]}", "anyOf", schema_of_number(), vector_type.describe(field));
}

static const FieldType scale_type = {"scale",     sizeof(Vector), scale_read,
                                     scale_write, NULL,           scale_describe};

static bool matrix_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    (void)field;
    double m[16];
    if (!read_numbers(reader, value, 16, "16 numbers, row by row", m))
        return false;
    if (m[12] != 0 || m[13] != 0 || m[14] != 0 || m[15] != 1)
        return reader_fail(reader, NULL,
                           "the last row must be 0, 0, 0, 1; the numbers go row by row, so an "
                           "OpenGL matrix needs transposing");
    memcpy(out, m, sizeof(Matrix));
    return true;
}

static json_t *matrix_write(const Field *field, const void *in)
{
    (void)field;
    double m[16] = {[15] = 1};
    memcpy(m, in, sizeof(Matrix));
    return write_numbers(m, 16);
}

static json_t *matrix_describe(const Field *field)
{
    (void)field;
    return schema_of_tuple(schema_of_number(), 16);
}

static const FieldType matrix_type = {"matrix",     sizeof(Matrix), matrix_read,
                                      matrix_write, NULL,           matrix_describe};

static const Field rotation_fields[] = {
    {FIELD(Rotation, axis, direction, "the line to turn about"), .flags = REQUIRED},
    {FIELD(Rotation, angle, number, "degrees, counter-clockwise seen from the tip of the axis"),
     .flags = REQUIRED, .slider = {-180, 180}},
};

const Record rotation_record = {RECORD(Rotation, "rotation", rotation_fields)};

/* In the order of StepType. */
static const Field step_fields[] = {
    {FIELD(Step, translate, vector, "moves by this much")},
    {FIELD(Step, scale, scale, "stretches about the origin, evenly or along each axis")},
    {FIELD(Step, rotate, record, "turns about an axis through the origin"),
     .record = &rotation_record},
    {FIELD(Step, matrix, matrix, "any affine transform, row by row")},
};

/* A step is a record of its one field. */
static Record record_of(StepType type)
{
    return (Record){.fields = &step_fields[type], .field_count = 1};
}

Matrix step_matrix(const Step *step)
{
    switch (step->type) {
    case STEP_TRANSLATE:
        return matrix_translation(step->translate);
    case STEP_SCALE:
        return matrix_scaling(step->scale);
    case STEP_ROTATE:
        return matrix_rotation(step->rotate.axis, step->rotate.angle);
    default:
        return step->matrix;
    }
}

static bool read_step(Reader *reader, json_t *value, Step *step)
{
    if (json_object_size(value) != 1)
        return reader_fail(reader, NULL,
                           "each step has exactly one key, as in [{\"scale\": 2}, "
                           "{\"translate\": [0, 1, 0]}]");
    const char *key = json_object_iter_key(json_object_iter(value)), *known[COUNT_OF(step_fields)];
    for (size_t i = 0; i < COUNT_OF(step_fields); i++) {
        known[i] = step_fields[i].name;
        if (strcmp(key, known[i]) != 0)
            continue;
        step->type = (StepType)i;
        if (!field_read(reader, &step_fields[i], json_object_get(value, key), step))
            return false;
        Matrix matrix = step_matrix(step), inverse;
        return matrix_invert(&matrix, &inverse) ||
               reader_fail(reader, key, "this transform is singular: it flattens the object");
    }
    return reader_unknown(reader, key, "key", key, known, COUNT_OF(known));
}

static bool transform_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    (void)field;
    if (value && !json_is_array(value))
        return reader_expected(reader, "a list of steps, such as [{\"scale\": 2}]", value);
    Steps steps = {.count = json_array_size(value)};
    steps.items = reader_alloc(reader, steps.count, sizeof(Step));
    memcpy(out, &steps, sizeof steps);
    bool ok = steps.items != NULL;
    for (size_t i = 0; ok && i < steps.count; i++) {
        Place place;
        reader_enter(reader, &place, NULL, i);
        ok = reader_leave(reader, read_step(reader, json_array_get(value, i), &steps.items[i]));
    }
    return ok;
}

static json_t *transform_write(const Field *field, const void *in)
{
    (void)field;
    Steps steps;
    memcpy(&steps, in, sizeof steps);
    json_t *list = json_array();
    for (size_t i = 0; list && i < steps.count; i++) {
        Record record = record_of(steps.items[i].type);
        list = list_add(list, record_write(&record, &steps.items[i]));
    }
    return list;
}

static void transform_hash(Hasher *hasher, const Field *field, const void *in)
{
    (void)field;
    Steps steps;
    memcpy(&steps, in, sizeof steps);
    hash_bytes(hasher, &steps.count, sizeof steps.count);
    for (size_t i = 0; i < steps.count; i++) {
        Record record = record_of(steps.items[i].type);
        hash_bytes(hasher, &steps.items[i].type, sizeof(StepType));
        record_hash(hasher, &record, &steps.items[i]);
    }
}

static json_t *transform_describe(const Field *field)
{
    (void)field;
    json_t *properties = json_object();
    for (size_t i = 0; i < COUNT_OF(step_fields); i++)
        json_object_set_new(properties, step_fields[i].name, field_describe(&step_fields[i]));
    return schema_of_list(json_pack("{ss so sb si si}", "type", "object", "properties", properties,
                                    "additionalProperties", false, "minProperties", 1,
                                    "maxProperties", 1));
}

const FieldType transform_type = {"transform",     sizeof(Steps),  transform_read,
                                  transform_write, transform_hash, transform_describe};

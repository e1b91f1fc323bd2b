/* Numbers, switches, names and vectors. */
#include <float.h>
#include <string.h>

#include "renderer/scene/field.h"

static const double largest_exact_integer = 0x1p53;

static bool read_number(Reader *reader, json_t *value, double *out)
{
    if (!json_is_number(value))
        return reader_expected(reader, "a number", value);
    *out = json_number_value(value) + 0.0; /* −0 becomes 0, so that both hash alike */
    return fabs(*out) <= FLT_MAX ||
           reader_fail(reader, NULL, "%g is too large; the most a float holds is %.2g", *out,
                       FLT_MAX);
}

bool read_numbers(Reader *reader, json_t *value, size_t count, const char *form, double *out)
{
    if (!json_is_array(value))
        return reader_expected(reader, form, value);
    if (json_array_size(value) != count)
        return reader_fail(reader, NULL, "expected %s, not a list of %zu", form,
                           json_array_size(value));
    for (size_t i = 0; i < count; i++) {
        Place place;
        reader_enter(reader, &place, NULL, i);
        if (!reader_leave(reader, read_number(reader, json_array_get(value, i), &out[i])))
            return false;
    }
    return true;
}

json_t *write_number(double number)
{
    bool whole = number == floor(number) && fabs(number) <= largest_exact_integer;
    return whole ? json_integer((json_int_t)number) : json_real(number);
}

json_t *list_add(json_t *list, json_t *item)
{
    if (json_array_append_new(list, item) == 0)
        return list;
    json_decref(list);
    return NULL;
}

json_t *write_numbers(const double *numbers, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        list = list_add(list, write_number(numbers[i]));
    return list;
}

static const struct {
    unsigned flag;
    const char *words, *keyword;
} bounds[] = {
    {AT_LEAST, "at least", "minimum"},
    {ABOVE, "more than", "exclusiveMinimum"},
    {AT_MOST, "at most", "maximum"},
    {BELOW, "less than", "exclusiveMaximum"},
};

static double bound_of(const Field *field, unsigned flag)
{
    return flag & (AT_LEAST | ABOVE) ? field->least : field->most;
}

static bool check_bounds(Reader *reader, const Field *field, double x)
{
    if ((field->flags & EITHER_END) && x != field->least && x != field->most)
        return reader_fail(reader, NULL, "must be %.15g or %.15g, not %.15g", field->least,
                           field->most, x);
    bool holds[] = {x >= field->least, x > field->least, x <= field->most, x < field->most};
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        if ((field->flags & bounds[i].flag) && !holds[i])
            return reader_fail(reader, NULL, "must be %s %.15g, not %.15g", bounds[i].words,
                               bound_of(field, bounds[i].flag), x);
    return true;
}

static json_t *describe_bounded(const Field *field, const char *type)
{
    json_t *schema = json_pack("{ss}", "type", type);
    for (size_t i = 0; i < COUNT_OF(bounds); i++)
        if (field->flags & bounds[i].flag)
            json_object_set_new(schema, bounds[i].keyword,
                                write_number(bound_of(field, bounds[i].flag)));
    if (field->flags & EITHER_END)
        json_object_set_new(schema, "enum",
                            write_numbers((double[]){field->least, field->most}, 2));
    return schema;
}

static bool number_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    double *number = out;
    *number = field->preset[0];
    return !value ||
           (read_number(reader, value, number) && field_check_limit(reader, field, *number) &&
            check_bounds(reader, field, *number));
}

static json_t *number_write(const Field *field, const void *in)
{
    (void)field;
    return write_number(*(const double *)in);
}

static json_t *number_describe(const Field *field)
{
    return describe_bounded(field, "number");
}

const FieldType number_type = {"number",     sizeof(double), number_read,
                               number_write, NULL,           number_describe};

static bool integer_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    double number;
    if (!number_read(reader, field, value, &number))
        return false;
    if (number != floor(number) || fabs(number) > largest_exact_integer)
        return reader_fail(reader, NULL, "expected a whole number, not %.15g", number);
    *(long *)out = (long)number;
    return true;
}

static json_t *integer_write(const Field *field, const void *in)
{
    (void)field;
    return json_integer(*(const long *)in);
}

static json_t *integer_describe(const Field *field)
{
    return describe_bounded(field, "integer");
}

const FieldType integer_type = {"integer",     sizeof(long), integer_read,
                                integer_write, NULL,         integer_describe};

static bool boolean_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    if (value && !json_is_boolean(value))
        return reader_expected(reader, "true or false", value);
    *(bool *)out = value ? json_is_true(value) : field->preset[0] != 0;
    return true;
}

static json_t *boolean_write(const Field *field, const void *in)
{
    (void)field;
    return json_boolean(*(const bool *)in);
}

static json_t *boolean_describe(const Field *field)
{
    (void)field;
    return json_pack("{ss}", "type", "boolean");
}

const FieldType boolean_type = {"boolean",     sizeof(bool), boolean_read,
                                boolean_write, NULL,         boolean_describe};

/* An enum, by the names in `choices`; the first is the default. */
static bool choice_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    if (!value)
        return true;
    const char *word = json_string_value(value);
    if (!word)
        return reader_fail(reader, NULL, "expected a name in quotes, such as \"%s\"",
                           field->choices[0]);
    int count = 0;
    for (; field->choices[count]; count++) {
        if (strcmp(word, field->choices[count]) == 0) {
            *(int *)out = count;
            return true;
        }
    }
    char what[96];
    snprintf(what, sizeof what, "%s \"%.48s\"", field->name, word);
    return reader_unknown(reader, NULL, what, word, field->choices, (size_t)count);
}

static json_t *choice_write(const Field *field, const void *in)
{
    return json_string(field->choices[*(const int *)in]);
}

static json_t *choice_describe(const Field *field)
{
    json_t *names = json_array();
    for (const char *const *name = field->choices; *name; name++)
        names = list_add(names, json_string(*name));
    return json_pack("{ss so}", "type", "string", "enum", names);
}

const FieldType choice_type = {"choice",     sizeof(int), choice_read,
                               choice_write, NULL,        choice_describe};

static bool text_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    (void)field;
    if (!json_is_string(value))
        return reader_expected(reader, "text in quotes", value);
    return (*(const char **)out = reader_keep(reader, json_string_value(value))) != NULL;
}

static json_t *text_write(const Field *field, const void *in)
{
    (void)field;
    return json_string(*(const char *const *)in);
}

static json_t *text_describe(const Field *field)
{
    (void)field;
    return json_pack("{ss}", "type", "string");
}

const FieldType text_type = {"text", sizeof(char *), text_read, text_write, NULL, text_describe};

/* A fixed count of doubles, which the type's size gives. */
static bool tuple_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    double numbers[3] = {field->preset[0], field->preset[1], field->preset[2]};
    size_t count = field->type->size / sizeof(double);
    const char *form = count == 2 ? "two numbers, [u, v]" : "three numbers, [x, y, z]";
    if (value && !read_numbers(reader, value, count, form, numbers))
        return false;
    memcpy(out, numbers, field->type->size);
    return true;
}

static json_t *tuple_write(const Field *field, const void *in)
{
    double numbers[3] = {0};
    memcpy(numbers, in, field->type->size);
    return write_numbers(numbers, field->type->size / sizeof(double));
}

static json_t *tuple_describe(const Field *field)
{
    return schema_of_tuple(schema_of_number(), field->type->size / sizeof(double));
}

static bool direction_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    return tuple_read(reader, field, value, out) &&
           (vector_length(*(Vector *)out) > 0 ||
            reader_fail(reader, NULL, "a direction cannot be [0, 0, 0]"));
}

const FieldType pair_type = {"pair", 2 * sizeof(double), tuple_read, tuple_write,
                             NULL,   tuple_describe};
const FieldType vector_type = {"vector",    sizeof(Vector), tuple_read,
                               tuple_write, NULL,           tuple_describe};
const FieldType direction_type = {"direction", sizeof(Vector), direction_read,
                                  tuple_write, NULL,           tuple_describe};

bool scene_read_vector(json_t *value, bool is_direction, Vector *vector, Error *error)
{
    Reader reader = {.error = error};
    Field field = {.type = is_direction ? &direction_type : &vector_type};
    return value ? field.type->read(&reader, &field, value, vector)
                 : reader_fail(&reader, NULL, "missing; expected [x, y, z]");
}

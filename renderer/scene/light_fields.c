#include "renderer/lights/kind.h"

static const Field attenuation_fields[] = {
    {FIELD(Attenuation, constant, number, "c in 1/(c + l·d + q·d²)"), .symbol = "c",
     .flags = NOT_NEGATIVE, .preset = {1}, .slider = {0, 2}},
    {FIELD(Attenuation, linear, number, "l in 1/(c + l·d + q·d²)"), .symbol = "l",
     .flags = NOT_NEGATIVE, .slider = {0, 1}},
    {FIELD(Attenuation, quadratic, number, "q in 1/(c + l·d + q·d²)"), .symbol = "q",
     .flags = NOT_NEGATIVE, .slider = {0, 1}},
    {FIELD(Attenuation, clamp, boolean, "never let the factor pass 1")},
};

static bool attenuation_finish(Reader *reader, json_t *value, void *out)
{
    (void)value;
    const Attenuation *a = out;
    return a->clamp || a->constant + a->linear + a->quadratic > 0 ||
           reader_fail(reader, NULL,
                       "constant, linear and quadratic are all 0, which divides by 0");
}

const Record attenuation_record = {RECORD(Attenuation, "attenuation", attenuation_fields),
                                   .finish = attenuation_finish};

static const char *const falloff_names[] = {"none", "linear", "quadratic", NULL};
static const Attenuation falloffs[] = {{.constant = 1}, {.linear = 1}, {.quadratic = 1}};
static const Field named_falloff = {.name = "attenuation", .choices = falloff_names};

static bool attenuation_read(Reader *reader, const Field *field, json_t *value, void *out)
{
    (void)field;
    if (json_is_object(value))
        return record_read(reader, &attenuation_record, value, out);
    int choice = 0;
    if (!choice_type.read(reader, &named_falloff, value, &choice))
        return false;
    *(Attenuation *)out = falloffs[choice];
    return true;
}

static json_t *attenuation_write(const Field *field, const void *in)
{
    (void)field;
    const Attenuation *a = in;
    for (size_t i = 0; i < COUNT_OF(falloffs); i++)
        if (!a->clamp && a->constant == falloffs[i].constant && a->linear == falloffs[i].linear &&
            a->quadratic == falloffs[i].quadratic)
            return json_string(falloff_names[i]);
    return record_write(&attenuation_record, in);
}

static void attenuation_hash(Hasher *hasher, const Field *field, const void *in)
{
    (void)field;
    record_hash(hasher, &attenuation_record, in);
}

static json_t *attenuation_describe(const Field *field)
{
    (void)field;
    return json_pack("{s[oo]}", "anyOf", choice_type.describe(&named_falloff),
                     record_reference(&attenuation_record));
}

const FieldType attenuation_type = {"attenuation",     sizeof(Attenuation), attenuation_read,
                                    attenuation_write, attenuation_hash,    attenuation_describe};

static const char *const light_types[KIND_COUNT(LIGHTS(KIND_MARK, KIND_MARK)) + 1] = {
    LIGHTS(KIND_NAME, KIND_NAME)};

static const Field light_fields[] = {
    {FIELD(Light, type, choice, "the kind of light, such as \"point\""), .flags = REQUIRED,
     .choices = light_types},
    {FIELD(Light, name, text, "a label for people"), .flags = OPTIONAL | COSMETIC},
    {KIND_FIELDS(0)},
    {FIELD(Light, color, color, "the light's colour"), .symbol = "Ip", .preset = {1}},
    {FIELD(Light, intensity, number, "a factor on its colour"), .flags = NOT_NEGATIVE,
     .preset = {1}, .slider = {0, 3}},
    {KIND_FIELDS(1)},
    {FIELD(Light, shadows, boolean, "whether objects block it"), .preset = {true}},
    {FIELD(Light, ambient, color, "its factor in the ambient term")},
    {FIELD(Light, diffuse, color, "its factor in the diffuse term"), .preset = {1}},
    {FIELD(Light, specular, color, "its factor in the specular term"), .preset = {1}},
};

static bool light_finish(Reader *reader, json_t *value, void *out)
{
    (void)value;
    const Light *light = out;
    const LightKind *kind = light_kind(light->type);
    return !kind->check || kind->check(reader, light);
}

static const Field *own_fields(int type)
{
    return light_kind((LightType)type)->fields;
}

const Record light_record = {RECORD(Light, "light", light_fields), .variants = VARIANTS_STRICT,
                             .kind_fields = own_fields, .finish = light_finish};

const char *light_type_name(LightType type)
{
    return light_types[type];
}

#include "renderer/scene/field.h"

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

static const FieldType attenuation_type = {"attenuation",    sizeof(Attenuation),
                                           attenuation_read, attenuation_write,
                                           attenuation_hash, attenuation_describe};

static const char *const light_types[] = {"point", "directional", "spot",   "rect",
                                          "disc",  "polygon",     "sphere", NULL};

enum {
    POINT = ONLY(LIGHT_POINT),
    DIRECTIONAL = ONLY(LIGHT_DIRECTIONAL),
    SPOT = ONLY(LIGHT_SPOT),
    RECT = ONLY(LIGHT_RECT),
    DISC = ONLY(LIGHT_DISC),
    POLYGON = ONLY(LIGHT_POLYGON),
    SPHERE = ONLY(LIGHT_SPHERE),
    SIZED = RECT | DISC | POLYGON | SPHERE,
};

static const Field light_fields[] = {
    {FIELD(Light, type, choice, "the kind of light, such as \"point\""), .flags = REQUIRED,
     .choices = light_types},
    {FIELD(Light, name, text, "a label for people"), .flags = OPTIONAL | COSMETIC},
    {FIELD(Light, position, vector, "where the light is"),
     .only = POINT | SPOT | RECT | DISC | SPHERE, .flags = REQUIRED},
    {FIELD(Light, direction, direction, "the way the light travels"), .only = DIRECTIONAL | SPOT,
     .flags = REQUIRED},
    {FIELD(Light, u, vector, "one whole edge"), .only = RECT, .flags = REQUIRED},
    {FIELD(Light, v, vector, "the other whole edge"), .only = RECT, .flags = REQUIRED},
    {FIELD(Light, normal, direction, "at right angles to the disc"), .only = DISC,
     .flags = REQUIRED},
    {FIELD(Light, radius, number, "its size: larger makes softer shadows"), .only = DISC | SPHERE,
     .flags = REQUIRED | NOT_NEGATIVE, .slider = {0, 3}},
    {FIELD(Light, vertices, points, "its corners, in one plane"), .only = POLYGON,
     .flags = REQUIRED},
    {FIELD(Light, color, color, "the light's colour"), .symbol = "Ip", .preset = {1}},
    {FIELD(Light, intensity, number, "a factor on its colour"), .flags = NOT_NEGATIVE,
     .preset = {1}, .slider = {0, 3}},
    {FIELD(Light, angle, number, "degrees from the axis to the edge of the cone"), .only = SPOT,
     .flags = NOT_NEGATIVE | AT_MOST, .most = 180, .preset = {30}, .slider = {1, 90}},
    {FIELD(Light, exponent, number, "dims it by cos(ψ) to this power, at ψ from the axis"),
     .only = SPOT, .flags = NOT_NEGATIVE, .slider = {0, 128}},
    {FIELD(Light, penumbra, number, "degrees inside the edge over which it fades"), .only = SPOT,
     .flags = NOT_NEGATIVE, .slider = {0, 45}},
    {FIELD(Light, samples, integer, "how many point lights stand for it"), .only = SIZED,
     SAMPLE_COUNT, .preset = {16}, .slider = {1, 128}},
    {FIELD(Light, attenuation, attenuation, "how it fades with distance"), .symbol = "f",
     .only = POINT | SPOT | SIZED},
    {FIELD(Light, shadows, boolean, "whether objects block it"), .preset = {true}},
    {FIELD(Light, ambient, color, "its factor in the ambient term")},
    {FIELD(Light, diffuse, color, "its factor in the diffuse term"), .preset = {1}},
    {FIELD(Light, specular, color, "its factor in the specular term"), .preset = {1}},
};

static bool check_polygon(Reader *reader, const Points *corners)
{
    if (corners->count < 3)
        return reader_fail(reader, "vertices", "a polygon needs three or more vertices");
    Vector first = corners->items[0], area = {0};
    double extent = 0;
    for (size_t i = 1; i < corners->count; i++) {
        Vector spoke = vector_sub(corners->items[i], first);
        area = vector_add(area, vector_cross(vector_sub(corners->items[i - 1], first), spoke));
        extent = fmax(extent, vector_length(spoke));
    }
    if (!(vector_length(area) > 1e-9 * extent * extent))
        return reader_fail(reader, "vertices", "the polygon has no area");
    for (size_t i = 1; i < corners->count; i++)
        if (fabs(vector_dot(vector_sub(corners->items[i], first), vector_unit(area))) >
            extent / 100)
            return reader_fail(reader, "vertices", "the vertices do not lie in one plane");
    return true;
}

static bool light_finish(Reader *reader, json_t *value, void *out)
{
    (void)value;
    const Light *light = out;
    return light->type != LIGHT_POLYGON || check_polygon(reader, &light->vertices);
}

const Record light_record = {RECORD(Light, "light", light_fields), .variants = VARIANTS_STRICT,
                             .finish = light_finish};

const char *light_type_name(LightType type)
{
    return light_types[type];
}

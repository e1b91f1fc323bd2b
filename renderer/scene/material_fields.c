#include "renderer/integrators/kind.h"
#include "renderer/textures/kind.h"

static const char *const models[MODEL_COUNT + 1] = {MODELS(KIND_NAME, KIND_NAME)};
static const char *const distributions[] = {"ggx", "beckmann", NULL};

enum {
    COSINE_POWER = ONLY(MODEL_PHONG) | ONLY(MODEL_BLINN),
    MICROFACET = ONLY(MODEL_COOK_TORRANCE),
};

static const Field material_fields[] = {
    {FIELD(Material, model, choice, "the formula for the highlight"), .choices = models},
    {FIELD(Material, color, channel, "the surface's colour, in the ambient and diffuse terms"),
     .symbol = "Od", .preset = {1}},
    {FIELD(Material, ambient, channel, "how much ambient light it reflects"), .symbol = "ka",
     .preset = {0.1}},
    {FIELD(Material, diffuse, channel, "how much light it scatters evenly"), .symbol = "kd",
     .preset = {0.7}},
    {FIELD(Material, specular, channel, "how bright its highlight is"), .symbol = "ks",
     .only = ~ONLY(MODEL_LAMBERT)},
    {FIELD(Material, shininess, number, "the highlight's exponent: higher is tighter"),
     .symbol = "n", .only = COSINE_POWER, .flags = NOT_NEGATIVE, .preset = {32},
     .slider = {1, 300}},
    {FIELD(Material, roughness, number, "how uneven its microfacets are"), .symbol = "√α",
     .only = MICROFACET, .flags = NOT_NEGATIVE, .preset = {0.5}, .slider = {0.02, 1}},
    {FIELD(Material, distribution, choice, "how the microfacets' slopes are spread"), .symbol = "D",
     .only = MICROFACET, .choices = distributions},
    {FIELD(Material, emission, channel, "the light that it gives off itself"), .symbol = "Ie",
     .slider = {0, 20}},
    {FIELD(Material, reflect, color, "how much it mirrors"), .symbol = "kr"},
    {FIELD(Material, transmit, color, "how much light passes through it"), .symbol = "kt"},
    {FIELD(Material, ior, number, "its index of refraction against vacuum"), .symbol = "η",
     .flags = POSITIVE, .preset = {1.5}, .slider = {1, 2.5}},
    {FIELD(Material, fresnel, boolean, "mirror more, and transmit less, at grazing angles"),
     .symbol = "F"},
    {FIELD(Material, absorption, color, "how fast light fades inside it, per unit length"),
     .symbol = "α", .slider = {0, 5}},
    {FIELD(Material, two_sided, boolean, "turn the normal to face the ray"), .preset = {true}},
};

/* An image counts as black, since its texels are not known yet. */
static Rgb brightest_of(const Channel *channel)
{
    const Texture *t = channel->texture;
    return !t ? channel->color : t->src ? (Rgb){0} : texture_kind(t->type)->brightest(t);
}

static double lobe_sum(const Material *m)
{
    Rgb od = brightest_of(&m->color), kd = brightest_of(&m->diffuse), kr = m->reflect,
        kt = m->transmit;
    Rgb ks = m->model == MODEL_LAMBERT ? (Rgb){0} : brightest_of(&m->specular);
    return rgb_largest((Rgb){od.r * kd.r + ks.r + kr.r + kt.r, od.g * kd.g + ks.g + kr.g + kt.g,
                             od.b * kd.b + ks.b + kr.b + kt.b});
}

static bool material_finish(Reader *reader, json_t *value, void *out)
{
    (void)value;
    Material *material = out;
    material->index = reader->scene->material_count++;
    if (integrator_kind(reader->scene->render.integrator)->is_physical &&
        lobe_sum(material) > 1 + 1e-9)
        reader_warn(reader, NULL,
                    "color·diffuse + specular + reflect + transmit is %.3g, so this material gives "
                    "back more light than it receives; bring the sum to 1 or less",
                    lobe_sum(material));
    return true;
}

const Record material_record = {RECORD(Material, "material", material_fields),
                                .variants = VARIANTS_LENIENT, .finish = material_finish};

const char *model_name(Model model)
{
    return models[model];
}

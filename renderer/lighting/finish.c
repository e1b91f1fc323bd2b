#include "renderer/lighting/finish.h"

/* Beyond these, a peak is narrower than floats can tell directions apart. */
static const double smallest_alpha = 1e-4, largest_shininess = 1e6;

static const float *decoding_table(FinishMaker *maker, Encoding encoding)
{
    if (maker->decoded && maker->encoding == encoding)
        return maker->decoded;
    maker->encoding = encoding;
    maker->decoded = arena_alloc(maker->arena, 256, sizeof(float));
    for (int i = 0; maker->decoded && i < 256; i++)
        maker->decoded[i] = (float)encoding_decode(encoding, i / 255.0);
    return maker->decoded;
}

static bool coat_make(FinishMaker *maker, const Paint *paint, Coat *coat, Error *error)
{
    const Texture *t = paint->texture;
    *coat = (Coat){.color = float3_of_rgb(paint->color, 1)};
    if (t && !maker->settings->textures)
        coat->color = float3_of_rgb(t->type == TEXTURE_IMAGE ? t->base : t->colors[0], 1);
    if (!t || !maker->settings->textures)
        return true;
    Pattern *pattern = arena_alloc(maker->arena, 1, sizeof *pattern);
    if (!pattern)
        return error_no_memory(error);
    coat->pattern = pattern;
    *pattern = (Pattern){.type = t->type,
                         .colors = {float3_of_rgb(t->colors[0], 1), float3_of_rgb(t->colors[1], 1)},
                         .size = (float)t->size,
                         .repeat = {(float)t->repeat[0], (float)t->repeat[1]},
                         .filter = t->filter,
                         .blend = (float)t->blend,
                         .base = float3_of_rgb(t->base, 1 - t->blend),
                         .texture = t};
    if (t->type != TEXTURE_IMAGE)
        return true;
    pattern->decoded = decoding_table(maker, t->encoding);
    if (!pattern->decoded)
        return error_no_memory(error);
    return (pattern->image = maker->find_image(maker->context, t->src, error)) != NULL;
}

/* Fresnel makes a Cook-Torrance surface shine at grazing angles even when ks is 0. */
static Gloss gloss_of(const Material *m)
{
    if (m->model == MODEL_COOK_TORRANCE)
        return m->distribution == DISTRIBUTION_GGX ? GLOSS_GGX : GLOSS_BECKMANN;
    if (m->model == MODEL_LAMBERT || paint_largest(&m->specular) == 0)
        return GLOSS_NONE;
    return m->model == MODEL_PHONG ? GLOSS_PHONG : GLOSS_BLINN;
}

bool finish_make(FinishMaker *maker, const Material *material, Finish *finish, Error *error)
{
    const Material *m = material;
    Rgb kr = maker->settings->reflections ? m->reflect : (Rgb){0};
    Rgb kt = maker->settings->refractions ? m->transmit : (Rgb){0};
    *finish = (Finish){
        .kr = float3_of_rgb(kr, 1),
        .kt = float3_of_rgb(kt, 1),
        .absorption = float3_of_rgb(m->absorption, 1),
        .shininess = (float)fmin(m->shininess, largest_shininess),
        .alpha = float_of(fmax(m->roughness * m->roughness, smallest_alpha)),
        .ior = (float)m->ior,
        .gloss = gloss_of(m),
        .fresnel = m->fresnel,
        .two_sided = m->two_sided,
        .has = (paint_largest(&m->emission) > 0 ? HAS_EMISSION : 0) |
               (rgb_largest(kr) > 0 ? HAS_REFLECT : 0) | (rgb_largest(kt) > 0 ? HAS_TRANSMIT : 0) |
               (rgb_largest(m->absorption) > 0 ? HAS_ABSORPTION : 0),
        .material = m,
    };
    const Paint *paints[COAT_COUNT] = {&m->color, &m->ambient, &m->diffuse, &m->specular,
                                       &m->emission};
    for (int i = 0; i < COAT_COUNT; i++) {
        if (!coat_make(maker, paints[i], &finish->coats[i], error))
            return false;
        const Pattern *pattern = finish->coats[i].pattern;
        if (pattern)
            finish->has |= HAS_PATTERN | (pattern->image ? HAS_IMAGE : 0);
    }
    return true;
}

#include "renderer/lighting/material.h"

#include "renderer/bsdfs/dispatch.h"

/* Beyond these, a peak is narrower than floats can tell directions apart. */
static const double smallest_alpha = 1e-4, largest_shininess = 1e6;

static const float *decoding_table(MaterialCompiler *compiler, Encoding encoding)
{
    if (compiler->decoded && compiler->encoding == encoding)
        return compiler->decoded;
    compiler->encoding = encoding;
    compiler->decoded = arena_alloc(compiler->arena, 256, sizeof(float));
    for (int i = 0; compiler->decoded && i < 256; i++)
        compiler->decoded[i] = (float)encoding_decode(encoding, i / 255.0);
    return compiler->decoded;
}

static bool channel_compile(MaterialCompiler *compiler, const Channel *source,
                            CompiledChannel *channel, Error *error)
{
    const Texture *t = source->texture;
    *channel = (CompiledChannel){.color = float3_of_rgb(source->color, 1)};
    if (t && !compiler->settings->textures)
        channel->color = float3_of_rgb(texture_kind(t->type)->plain(t), 1);
    if (!t || !compiler->settings->textures)
        return true;
    CompiledTexture *texture = arena_alloc(compiler->arena, 1, sizeof *texture);
    if (!texture)
        return error_no_memory(error);
    channel->texture = texture;
    *texture = (CompiledTexture){.repeat = {(float)t->repeat[0], (float)t->repeat[1]},
                                 .filter = t->filter,
                                 .blend = (float)t->blend,
                                 .base = float3_of_rgb(t->base, 1 - t->blend),
                                 .source = t};
    if (!t->src)
        return true;
    texture->decoded = decoding_table(compiler, t->encoding);
    if (!texture->decoded)
        return error_no_memory(error);
    return (texture->image = compiler->find_image(compiler->context, t->src, error)) != NULL;
}

bool material_compile(MaterialCompiler *compiler, const Material *m, CompiledMaterial *material,
                      Error *error)
{
    Rgb kr = compiler->settings->reflections ? m->reflect : (Rgb){0};
    Rgb kt = compiler->settings->refractions ? m->transmit : (Rgb){0};
    *material = (CompiledMaterial){
        .kr = float3_of_rgb(kr, 1),
        .kt = float3_of_rgb(kt, 1),
        .absorption = float3_of_rgb(m->absorption, 1),
        .shininess = (float)fmin(m->shininess, largest_shininess),
        .alpha = float_of(fmax(m->roughness * m->roughness, smallest_alpha)),
        .ior = (float)m->ior,
        .model = model_needs_ks(m->model) && channel_largest(&m->specular) == 0 ? MODEL_LAMBERT
                                                                                : m->model,
        .is_beckmann = m->model == MODEL_COOK_TORRANCE && m->distribution == DISTRIBUTION_BECKMANN,
        .fresnel = m->fresnel,
        .two_sided = m->two_sided,
        .has = (channel_largest(&m->emission) > 0 ? HAS_EMISSION : 0) |
               (rgb_largest(kr) > 0 ? HAS_REFLECT : 0) | (rgb_largest(kt) > 0 ? HAS_TRANSMIT : 0) |
               (rgb_largest(m->absorption) > 0 ? HAS_ABSORPTION : 0),
        .source = m,
    };
    const Channel *sources[CHANNEL_COUNT] = {&m->color, &m->ambient, &m->diffuse, &m->specular,
                                             &m->emission};
    for (int i = 0; i < CHANNEL_COUNT; i++) {
        if (!channel_compile(compiler, sources[i], &material->channels[i], error))
            return false;
        const CompiledTexture *texture = material->channels[i].texture;
        if (texture)
            material->has |= HAS_TEXTURE | (texture->image ? HAS_IMAGE : 0);
    }
    return true;
}

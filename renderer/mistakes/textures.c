/* Mistakes in image textures. A texture's colour is base + blend·tint·texel, where the compiled
 * base already has its factor of 1 − blend, and only the faulty kernel knows of a tint. */
#include "renderer/mistakes/variant.h"

typedef void TextureEdit(CompiledTexture *texture, const Texture *source, double argument);

static void edit_images(Variant *v, TextureEdit *edit, double argument)
{
    bool found = false;
    FOR_EACH_MATERIAL(material, v) {
        for (CompiledChannel *channel = material->channels;
             channel < material->channels + CHANNEL_COUNT; channel++) {
            CompiledTexture *copy = channel->texture && channel->texture->image
                                        ? variant_copy(v, channel->texture, 1, sizeof *copy)
                                        : NULL;
            if (!copy)
                continue;
            edit(copy, copy->source, argument);
            channel->texture = copy;
            found = true;
            if (copy->is_tinted)
                v->world->faults.formulas |= FAULTY_WORLD;
        }
    }
    v->has_no_room |= !found;
}

static void drop(CompiledTexture *texture, const Texture *source, double way)
{
    if (way != TEXTURE_AS_BLACK)
        texture->base = float3_of_rgb(way == TEXTURE_AS_BASE ? source->base : (Rgb){1, 1, 1}, 1);
    texture->blend = 0;
}

static void scale(CompiledTexture *texture, const Texture *source, double factor)
{
    (void)source;
    texture->blend *= (float)factor;
}

static void blend(CompiledTexture *texture, const Texture *source, double way)
{
    const double shares[][2] = {
        /* of the base, and of the texel */
        [BLEND_PRODUCT] = {0, 1},
        [BLEND_PRODUCT_MIXED] = {1 - source->blend, source->blend},
        [BLEND_TEXEL_ONLY] = {0, 1},
        [BLEND_BACKWARDS] = {source->blend, 1 - source->blend},
        [BLEND_SUM] = {1, source->blend},
    };
    texture->base = float3_of_rgb(source->base, shares[(int)way][0]);
    texture->blend = (float)shares[(int)way][1];
    texture->is_tinted = way == BLEND_PRODUCT || way == BLEND_PRODUCT_MIXED;
}

static void flip(CompiledTexture *texture, const Texture *source, double axes)
{
    (void)source;
    for (int axis = 0; axis < 2; axis++)
        texture->repeat[axis] *= (int)axes >> axis & 1 ? -1 : 1;
}

static void show_once(CompiledTexture *texture, const Texture *source, double unused)
{
    (void)source, (void)unused;
    for (int axis = 0; axis < 2; axis++)
        texture->repeat[axis] = copysignf(1, texture->repeat[axis]);
}

static void filter_otherwise(CompiledTexture *texture, const Texture *source, double from)
{
    if (source->filter == (Filter)from)
        texture->filter = from == FILTER_NEAREST ? FILTER_BILINEAR : FILTER_NEAREST;
}

void drop_textures(Variant *v, double way)
{
    edit_images(v, drop, way);
}

void scale_texels(Variant *v, double factor)
{
    edit_images(v, scale, factor);
}

void blend_texels(Variant *v, double way)
{
    edit_images(v, blend, way);
}

void flip_textures(Variant *v, double axes)
{
    edit_images(v, flip, axes);
}

void drop_repeats(Variant *v, double unused)
{
    edit_images(v, show_once, unused);
}

void swap_filter(Variant *v, double from)
{
    edit_images(v, filter_otherwise, from);
}

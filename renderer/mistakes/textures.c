/* Mistakes in image textures. A texture's colour is base + blend·tint·texel, where the pattern's
 * base already has its factor of 1 − blend, and only the faulty kernel knows of a tint. */
#include "renderer/mistakes/variant.h"

typedef void PatternEdit(Pattern *pattern, const Texture *texture, double argument);

static void edit_images(Variant *v, PatternEdit *edit, double argument)
{
    bool found = false;
    FOR_EACH_FINISH(finish, v) {
        for (Coat *coat = finish->coats; coat < finish->coats + COAT_COUNT; coat++) {
            Pattern *copy = coat->pattern && coat->pattern->image
                                ? variant_copy(v, coat->pattern, 1, sizeof *copy)
                                : NULL;
            if (!copy)
                continue;
            edit(copy, copy->texture, argument);
            coat->pattern = copy;
            found = true;
            if (copy->is_tinted)
                v->world->faults.formulas |= FAULTY_WORLD;
        }
    }
    v->has_no_room |= !found;
}

static void drop(Pattern *pattern, const Texture *texture, double way)
{
    if (way != TEXTURE_AS_BLACK)
        pattern->base = float3_of_rgb(way == TEXTURE_AS_BASE ? texture->base : (Rgb){1, 1, 1}, 1);
    pattern->blend = 0;
}

static void scale(Pattern *pattern, const Texture *texture, double factor)
{
    (void)texture;
    pattern->blend *= (float)factor;
}

static void blend(Pattern *pattern, const Texture *texture, double way)
{
    const double shares[][2] = {
        /* of the base, and of the texel */
        [BLEND_PRODUCT] = {0, 1},
        [BLEND_PRODUCT_MIXED] = {1 - texture->blend, texture->blend},
        [BLEND_TEXEL_ONLY] = {0, 1},
        [BLEND_BACKWARDS] = {texture->blend, 1 - texture->blend},
        [BLEND_SUM] = {1, texture->blend},
    };
    pattern->base = float3_of_rgb(texture->base, shares[(int)way][0]);
    pattern->blend = (float)shares[(int)way][1];
    pattern->is_tinted = way == BLEND_PRODUCT || way == BLEND_PRODUCT_MIXED;
}

static void flip(Pattern *pattern, const Texture *texture, double axes)
{
    (void)texture;
    for (int axis = 0; axis < 2; axis++)
        pattern->repeat[axis] *= (int)axes >> axis & 1 ? -1 : 1;
}

static void show_once(Pattern *pattern, const Texture *texture, double unused)
{
    (void)texture, (void)unused;
    for (int axis = 0; axis < 2; axis++)
        pattern->repeat[axis] = copysignf(1, pattern->repeat[axis]);
}

static void filter_otherwise(Pattern *pattern, const Texture *texture, double from)
{
    if (texture->filter == (Filter)from)
        pattern->filter = from == FILTER_NEAREST ? FILTER_BILINEAR : FILTER_NEAREST;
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

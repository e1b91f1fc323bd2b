/* A picture from a file, laid over the surface by its (u, v). */
#pragma once

#include "renderer/textures/texture.h"

static const char *const image_filters[] = {"bilinear", "nearest", NULL};

static const Field image_texture_fields[] = {
    {FIELD(Texture, src, texture_source, "an image file, such as a PNG or JPEG"),
     .flags = REQUIRED},
    {FIELD(Texture, repeat, pair, "how often the image repeats along u and v"), .preset = {1, 1}},
    {FIELD(Texture, filter, choice, "how to read between texels"), .choices = image_filters},
    {FIELD(Texture, encoding, encoding, "how the image stores light; by default, as the output"),
     .flags = DERIVED},
    {FIELD(Texture, blend, number, "the image's share; the rest is the base colour"),
     .flags = NOT_NEGATIVE | AT_MOST, .most = 1, .preset = {1}, .slider = {0, 1}},
    {FIELD(Texture, base, color, "the colour that the image is blended with")},
    {0},
};

static inline Rgb image_base(const Texture *t)
{
    return t->base;
}

static inline Rgb image_brightest(const Texture *t)
{
    double rest = 1 - t->blend;
    return (Rgb){t->blend + rest * t->base.r, t->blend + rest * t->base.g,
                 t->blend + rest * t->base.b};
}

static const TextureKind image_kind = {image_texture_fields, image_base, image_brightest};

/* Brings a whole number from −1 to `size` into the image. */
INLINE Ints texel_wrap(Lanes whole, int size)
{
    Ints i = ints_from_lanes(whole);
    return ints_select(ints_are(i, -1), ints_of(size - 1),
                       ints_select(ints_are(i, size), ints_of(0), i));
}

/* Row 0 is the bottom one. */
INLINE Color texel_at(const CompiledTexture *texture, Mask mask, Lanes column, Lanes row)
{
    const Image *image = texture->image;
    Ints index = (image->height - 1 - texel_wrap(row, image->height)) * image->width +
                 texel_wrap(column, image->width);
    Ints rgba = ints_gather(mask, image->pixels, index);
    return (Color){lanes_gather(mask, texture->decoded, rgba & 255),
                   lanes_gather(mask, texture->decoded, rgba >> 8 & 255),
                   lanes_gather(mask, texture->decoded, rgba >> 16 & 255)};
}

/* In texels, from 0 to `size`. */
INLINE Lanes texel_coordinate(Lanes u, float repeat, int size)
{
    return lanes_clamp(lanes_fraction(u * repeat), 0, 1) * (float)size;
}

INLINE Color texel_filtered(const CompiledTexture *texture, Mask mask, Lanes u, Lanes v)
{
    Lanes x = texel_coordinate(u, texture->repeat[0], texture->image->width);
    Lanes y = texel_coordinate(v, texture->repeat[1], texture->image->height);
    if (texture->filter == FILTER_NEAREST)
        return texel_at(texture, mask, lanes_floor(x), lanes_floor(y));

    Lanes column = lanes_floor(x - 0.5f), row = lanes_floor(y - 0.5f);
    Lanes across = x - 0.5f - column, up = y - 0.5f - row;
    Color sum = vec3_zero();
    for (int corner = 0; corner < 4; corner++) {
        int right = corner & 1, upper = corner >> 1;
        sum = vec3_mul_add(texel_at(texture, mask, column + (float)right, row + (float)upper),
                           (right ? across : 1 - across) * (upper ? up : 1 - up), sum);
    }
    return sum;
}

INLINE Color image_color(const CompiledTexture *texture, Mask mask, const Mapping *mapping)
{
    Color texel = texel_filtered(texture, mask, mapping->u, mapping->v);
    if (FAULTY && texture->is_tinted)
        texel = vec3_mul(texel, vec3_of(float3_of_rgb(texture->source->base, 1)));
    return vec3_mul_add(texel, lanes_of(texture->blend), vec3_of(texture->base));
}

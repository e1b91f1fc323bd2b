/* The colour of a texture at a hit. */
#pragma once

#include "renderer/geometry/mapping.h"
#include "renderer/lighting/material.h"

/* The nudge keeps a face that lies exactly between two cubes from flickering. */
INLINE Lanes checker_cell(Lanes coordinate, float size)
{
    return lanes_floor(coordinate / size + 1e-4f);
}

INLINE Color checker_color(const CompiledTexture *texture, Vec3 p)
{
    float size = texture->size;
    Lanes sum = checker_cell(p.x, size) + checker_cell(p.y, size) + checker_cell(p.z, size);
    return vec3_select(lanes_positive(lanes_fraction(0.5f * sum)), vec3_of(texture->colors[1]),
                       vec3_of(texture->colors[0]));
}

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

INLINE Color image_color(const CompiledTexture *texture, Mask mask, Lanes u, Lanes v)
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

INLINE Color texture_color(const CompiledTexture *texture, Mask mask, const Mapping *mapping)
{
    if (texture->type == TEXTURE_CHECKER)
        return checker_color(texture, mapping->point);
    Color texel = image_color(texture, mask, mapping->u, mapping->v);
    if (FAULTY && texture->is_tinted)
        texel = vec3_mul(texel, vec3_of(float3_of_rgb(texture->source->base, 1)));
    return vec3_mul_add(texel, lanes_of(texture->blend), vec3_of(texture->base));
}

/* The colour of a pattern at a hit. */
#pragma once

#include "renderer/geometry/mapping.h"
#include "renderer/lighting/finish.h"

/* The nudge keeps a face that lies exactly between two cubes from flickering. */
INLINE Lanes checker_cell(Lanes coordinate, float size)
{
    return lanes_floor(coordinate / size + 1e-4f);
}

INLINE Color checker_color(const Pattern *pattern, Vec3 p)
{
    float size = pattern->size;
    Lanes sum = checker_cell(p.x, size) + checker_cell(p.y, size) + checker_cell(p.z, size);
    return vec3_select(lanes_positive(lanes_fraction(0.5f * sum)), vec3_of(pattern->colors[1]),
                       vec3_of(pattern->colors[0]));
}

/* Brings a whole number from −1 to `size` into the image. */
INLINE Ints texel_wrap(Lanes whole, int size)
{
    Ints i = ints_from_lanes(whole);
    return ints_select(ints_are(i, -1), ints_of(size - 1),
                       ints_select(ints_are(i, size), ints_of(0), i));
}

/* Row 0 is the bottom one. */
INLINE Color texel_at(const Pattern *pattern, Mask mask, Lanes column, Lanes row)
{
    const Image *image = pattern->image;
    Ints index = (image->height - 1 - texel_wrap(row, image->height)) * image->width +
                 texel_wrap(column, image->width);
    Ints rgba = ints_gather(mask, image->pixels, index);
    return (Color){lanes_gather(mask, pattern->decoded, rgba & 255),
                   lanes_gather(mask, pattern->decoded, rgba >> 8 & 255),
                   lanes_gather(mask, pattern->decoded, rgba >> 16 & 255)};
}

/* In texels, from 0 to `size`. */
INLINE Lanes texel_coordinate(Lanes u, float repeat, int size)
{
    return lanes_clamp(lanes_fraction(u * repeat), 0, 1) * (float)size;
}

INLINE Color image_color(const Pattern *pattern, Mask mask, Lanes u, Lanes v)
{
    Lanes x = texel_coordinate(u, pattern->repeat[0], pattern->image->width);
    Lanes y = texel_coordinate(v, pattern->repeat[1], pattern->image->height);
    if (pattern->filter == FILTER_NEAREST)
        return texel_at(pattern, mask, lanes_floor(x), lanes_floor(y));

    Lanes column = lanes_floor(x - 0.5f), row = lanes_floor(y - 0.5f);
    Lanes across = x - 0.5f - column, up = y - 0.5f - row;
    Color sum = vec3_zero();
    for (int corner = 0; corner < 4; corner++) {
        int right = corner & 1, upper = corner >> 1;
        sum = vec3_step(sum, texel_at(pattern, mask, column + (float)right, row + (float)upper),
                        (right ? across : 1 - across) * (upper ? up : 1 - up));
    }
    return sum;
}

INLINE Color pattern_color(const Pattern *pattern, Mask mask, const Mapping *mapping)
{
    if (pattern->type == TEXTURE_CHECKER)
        return checker_color(pattern, mapping->point);
    Color texel = image_color(pattern, mask, mapping->u, mapping->v);
    if (FAULTY && pattern->is_tinted)
        texel = vec3_mul(texel, vec3_of(float3_of_rgb(pattern->texture->base, 1)));
    return vec3_step(vec3_of(pattern->base), texel, lanes_of(pattern->blend));
}

/* What a texture must have. The file of one called NAME defines `NAME_kind`, and
 *
 *     Color NAME_color(const CompiledTexture *, Mask, const Mapping *)
 *
 * The mapping has (u, v) only for a texture that reads an image. */
#pragma once

#include "renderer/geometry/mapping.h"
#include "renderer/lighting/material.h"
#include "renderer/textures/kind.h"

#define TEXTURE_FIELD(Struct, member, kind, what) OWN_FIELD(Texture, Struct, member, kind, what)

static inline const void *texture_own(const Texture *texture)
{
    return texture->own;
}

/* For textures whose cells take two colours in turn. */
typedef struct {
    Rgb colors[2];
    double size;
} TwoColors;

static inline Rgb two_colors_first(const Texture *texture)
{
    return ((const TwoColors *)texture_own(texture))->colors[0];
}

static inline Rgb two_colors_brightest(const Texture *texture)
{
    const Rgb *colors = ((const TwoColors *)texture_own(texture))->colors;
    return colors[rgb_largest(colors[1]) > rgb_largest(colors[0])];
}

/* The nudge keeps a face that lies exactly between two cells from flickering. */
INLINE Lanes two_colors_cell(const TwoColors *two, Lanes coordinate)
{
    return lanes_floor(coordinate / (float)two->size + 1e-4f);
}

/* The first colour where the whole number `cell` is even. */
INLINE Color two_colors_pick(const TwoColors *two, Lanes cell)
{
    return vec3_select(lanes_positive(lanes_fraction(0.5f * cell)),
                       vec3_of(float3_of_rgb(two->colors[1], 1)),
                       vec3_of(float3_of_rgb(two->colors[0], 1)));
}

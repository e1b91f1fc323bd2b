/* Slabs of two colours, across the x axis. */
#pragma once

#include "renderer/textures/texture.h"

static const Field stripes_fields[] = {
    {TEXTURE_FIELD(TwoColors, colors, colors, "the two colours of the stripes"), .flags = REQUIRED},
    {TEXTURE_FIELD(TwoColors, size, number, "the width of one stripe, in the object's own space"),
     .flags = POSITIVE, .preset = {1}, .slider = {0.05, 4}},
    {0},
};

static const TextureKind stripes_kind = {stripes_fields, two_colors_first, two_colors_brightest};

INLINE Color stripes_color(const CompiledTexture *texture, Mask mask, const Mapping *mapping)
{
    (void)mask;
    const TwoColors *two = texture_own(texture->source);
    return two_colors_pick(two, two_colors_cell(two, mapping->point.x));
}

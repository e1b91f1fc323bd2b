/* Cubes of two colours that fill all space. */
#pragma once

#include "renderer/textures/texture.h"

static const Field checker_fields[] = {
    {TEXTURE_FIELD(TwoColors, colors, colors, "the two colours of the cubes"), .flags = REQUIRED},
    {TEXTURE_FIELD(TwoColors, size, number, "the edge of one cube, in the object's own space"),
     .flags = POSITIVE, .preset = {1}, .slider = {0.05, 4}},
    {0},
};

static const TextureKind checker_kind = {checker_fields, two_colors_first, two_colors_brightest};

INLINE Color checker_color(const CompiledTexture *texture, Mask mask, const Mapping *mapping)
{
    (void)mask;
    const TwoColors *two = texture_own(texture->source);
    Vec3 p = mapping->point;
    return two_colors_pick(two, two_colors_cell(two, p.x) + two_colors_cell(two, p.y) +
                                    two_colors_cell(two, p.z));
}

/* From a texture to the function of its kind. */
#pragma once

#include "renderer/textures/checker.h"
#include "renderer/textures/image.h"
#include "renderer/textures/stripes.h"

INLINE Color texture_color(const CompiledTexture *texture, Mask mask, const Mapping *mapping)
{
#define CASE(number, NAME, name) \
    case number:                 \
        return name##_color(texture, mask, mapping);
    switch (texture->source->type) {
        TEXTURES(CASE)
    }
#undef CASE
    __builtin_unreachable();
}

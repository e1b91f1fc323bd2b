/* Every kind of texture. texture.h says what each must have. */
#pragma once

#include "renderer/base/kinds.h"

// clang-format off
#define TEXTURES(KIND) \
    KIND(0, CHECKER, checker) \
    KIND(1, IMAGE, image) \
    KIND(2, STRIPES, stripes)
// clang-format on

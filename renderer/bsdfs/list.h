/* Every `model` of a material. All have a diffuse lobe, and may have a mirror and a glass lobe. A
 * GLOSSY one adds a lobe of its own; glossy.h says what it must have. */
#pragma once

#include "renderer/base/kinds.h"

// clang-format off
#define MODELS(GLOSSY, MATTE) \
    GLOSSY(0, PHONG, phong) \
    GLOSSY(1, BLINN, blinn) \
    MATTE(2, LAMBERT, lambert) \
    GLOSSY(3, COOK_TORRANCE, cook_torrance)
// clang-format on

/* Every kind of entry in a scene's `lights`. A DELTA light shines from one point or one direction;
 * an AREA light is the mean of point lights spread over it. light.h says what each must have. */
#pragma once

#include "renderer/base/kinds.h"

// clang-format off
#define LIGHTS(DELTA, AREA) \
    DELTA(0, POINT, point) \
    DELTA(1, DIRECTIONAL, directional) \
    DELTA(2, SPOT, spot) \
    AREA(3, RECT, rect) \
    AREA(4, DISC, disc) \
    AREA(5, POLYGON, polygon) \
    AREA(6, SPHERE, sphere)
// clang-format on

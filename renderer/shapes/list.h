/* Every shape but the mesh. A SOLID has an inside; a FLAT shape is a part of a plane. shape.h says
 * what each must have. */
#pragma once

#include "renderer/base/kinds.h"

/* 7, 8 and 9 are the triangle, the mesh and the group. */
// clang-format off
#define SHAPES(SOLID, FLAT) \
    SOLID(0, SPHERE, sphere) \
    FLAT(1, PLANE, plane) \
    SOLID(2, BOX, box) \
    SOLID(3, CYLINDER, cylinder) \
    SOLID(4, CONE, cone) \
    FLAT(5, DISC, disc) \
    FLAT(6, QUAD, quad) \
    SOLID(10, TORUS, torus)
// clang-format on

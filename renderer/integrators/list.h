/* Every integrator. kind.h says what each must have. */
#pragma once

#include "renderer/base/kinds.h"

// clang-format off
#define INTEGRATORS(KIND) \
    KIND(0, WHITTED, whitted) \
    KIND(1, PATH, path)
// clang-format on

/* Random numbers that are the same on every run. */
#pragma once

#include <stdlib.h>

#include "renderer/base/float3.h"

static inline float dice_between(double least, double most)
{
    static unsigned short seed[3];
    return (float)(least + (most - least) * erand48(seed));
}

static inline Float3 dice_point(double reach)
{
    float x = dice_between(-reach, reach), y = dice_between(-reach, reach);
    return (Float3){x, y, dice_between(-reach, reach)};
}

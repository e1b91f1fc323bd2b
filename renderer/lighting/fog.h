/* Fog: I' = s·I + (1 − s)·color, with s a function of the depth z. */
#pragma once

#include "renderer/base/vec3.h"
#include "renderer/scene/types.h"

INLINE Lanes fog_scale(const Fog *fog, Lanes z)
{
    if (fog->type == FOG_EXPONENTIAL)
        return lanes_exp(-(float)fog->density * lanes_above_zero(z));
    Lanes way = lanes_clamp((z - (float)fog->near) / float_of(fog->far - fog->near), 0, 1);
    return (float)fog->near_scale + way * (float)(fog->far_scale - fog->near_scale);
}

INLINE Color fog_blend(Color color, Color fog_color, Lanes s)
{
    return vec3_mul_add(fog_color, 1 - s, vec3_scale(color, s));
}

/* One point or direction in a short vector, on every instruction set. The fourth float is spare. */
#pragma once

#include <stdint.h>

#include "renderer/base/float3.h"

typedef float Float4 __attribute__((vector_size(16)));
typedef int32_t Int4 __attribute__((vector_size(16)));

static inline Float4 float4_of(float x)
{
    return (Float4){x, x, x, x};
}

static inline Float4 float4_of_three(Float3 v)
{
    return (Float4){v.x, v.y, v.z, 0};
}

static inline Float3 float3_of_four(Float4 v)
{
    return (Float3){v[0], v[1], v[2]};
}

/* Negated where `sign` has its top bit; it must have no other. */
static inline Float4 float4_times_sign(Float4 v, Int4 sign)
{
    return (Float4)((Int4)v ^ sign);
}

/* `v` where a comparison holds, 0 elsewhere. */
static inline Float4 float4_keep(Int4 holds, Float4 v)
{
    return (Float4)((Int4)v & holds);
}

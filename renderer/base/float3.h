/* Points, colours and transforms in the precision that rays are traced in. */
#pragma once

#include <float.h>

#include "renderer/base/matrix.h"

typedef struct {
    float x, y, z;
} Float3;

typedef struct {
    float m[3][4];
} Affine;

/* The nearest finite float. */
static inline float float_of(double x)
{
    return x > FLT_MAX ? FLT_MAX : x < -FLT_MAX ? -FLT_MAX : (float)x;
}

static inline Float3 float3_of(Vector v)
{
    return (Float3){float_of(v.x), float_of(v.y), float_of(v.z)};
}

static inline Vector float3_widen(Float3 v)
{
    return (Vector){v.x, v.y, v.z};
}

static inline Float3 float3_scale(Float3 v, double factor)
{
    return float3_of(vector_scale(float3_widen(v), factor));
}

static inline bool float3_is_zero(Float3 v)
{
    return v.x == 0 && v.y == 0 && v.z == 0;
}

static inline Affine affine_of(const Matrix *matrix)
{
    Affine affine;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            affine.m[row][column] = float_of(matrix->m[row][column]);
    return affine;
}

static inline Matrix affine_widen(const Affine *affine)
{
    Matrix matrix;
    for (int row = 0; row < 3; row++)
        for (int column = 0; column < 4; column++)
            matrix.m[row][column] = affine->m[row][column];
    return matrix;
}

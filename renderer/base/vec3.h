/* A point, direction or colour for each lane. */
#pragma once

#include "renderer/base/float4.h"
#include "renderer/base/lanes_math.h"

typedef struct {
    Lanes x, y, z;
} Vec3;

/* Red, green and blue are x, y and z. */
typedef Vec3 Color;

INLINE Vec3 vec3_of(Float3 v)
{
    return (Vec3){lanes_of(v.x), lanes_of(v.y), lanes_of(v.z)};
}

INLINE Vec3 vec3_of_four(Float4 v)
{
    return vec3_of(float3_of_four(v));
}

/* For a call that is seldom made: taking the address of a copy leaves the original in registers. */
#define VEC3_COPY(v) (&(Vec3){(v).x, (v).y, (v).z})

INLINE Vec3 vec3_all(Lanes a)
{
    return (Vec3){a, a, a};
}

INLINE Vec3 vec3_zero(void)
{
    return vec3_all(lanes_of(0));
}

INLINE Vec3 vec3_one(void)
{
    return vec3_all(lanes_of(1));
}

INLINE Float3 vec3_lane(const Vec3 *v, unsigned lane)
{
    return (Float3){v->x[lane], v->y[lane], v->z[lane]};
}

/* Entry `index` of a table of float triples. */
INLINE Vec3 vec3_gather(Mask mask, const float *table, Ints index)
{
    index *= 3;
    return (Vec3){lanes_gather(mask, table, index), lanes_gather(mask, table + 1, index),
                  lanes_gather(mask, table + 2, index)};
}

INLINE Vec3 vec3_permute(Vec3 v, Ints order)
{
    return (Vec3){lanes_permute(v.x, order), lanes_permute(v.y, order), lanes_permute(v.z, order)};
}

INLINE Vec3 vec3_select(Mask mask, Vec3 yes, Vec3 no)
{
    return (Vec3){lanes_select(mask, yes.x, no.x), lanes_select(mask, yes.y, no.y),
                  lanes_select(mask, yes.z, no.z)};
}

/* 0 in the lanes outside the mask. */
INLINE Vec3 vec3_mask(Mask mask, Vec3 a)
{
    return (Vec3){lanes_mask(mask, a.x), lanes_mask(mask, a.y), lanes_mask(mask, a.z)};
}

/* Overwrites the lanes in the mask. */
INLINE void vec3_set(Vec3 *target, Mask mask, Vec3 a)
{
    *target = vec3_select(mask, a, *target);
}

INLINE void lanes_set(Lanes *target, Mask mask, Lanes a)
{
    *target = lanes_select(mask, a, *target);
}

INLINE Vec3 vec3_add(Vec3 a, Vec3 b)
{
    return (Vec3){a.x + b.x, a.y + b.y, a.z + b.z};
}

INLINE Vec3 vec3_sub(Vec3 a, Vec3 b)
{
    return (Vec3){a.x - b.x, a.y - b.y, a.z - b.z};
}

INLINE Vec3 vec3_mul(Vec3 a, Vec3 b)
{
    return (Vec3){a.x * b.x, a.y * b.y, a.z * b.z};
}

INLINE Vec3 vec3_scale(Vec3 a, Lanes s)
{
    return (Vec3){a.x * s, a.y * s, a.z * s};
}

/* a·s + b, rounded after each of the two steps. */
INLINE Vec3 vec3_mul_add(Vec3 a, Lanes s, Vec3 b)
{
    return vec3_add(b, vec3_scale(a, s));
}

INLINE Vec3 vec3_negate(Vec3 a)
{
    return (Vec3){-a.x, -a.y, -a.z};
}

/* −a inside the mask, a outside. */
INLINE Vec3 vec3_flip(Mask mask, Vec3 a)
{
    return vec3_select(mask, vec3_negate(a), a);
}

INLINE Vec3 vec3_abs(Vec3 a)
{
    return (Vec3){lanes_abs(a.x), lanes_abs(a.y), lanes_abs(a.z)};
}

INLINE Vec3 vec3_min(Vec3 a, Vec3 b)
{
    return (Vec3){lanes_min(a.x, b.x), lanes_min(a.y, b.y), lanes_min(a.z, b.z)};
}

INLINE Vec3 vec3_max(Vec3 a, Vec3 b)
{
    return (Vec3){lanes_max(a.x, b.x), lanes_max(a.y, b.y), lanes_max(a.z, b.z)};
}

INLINE Vec3 vec3_clamp(Vec3 a, float least, float most)
{
    return (Vec3){lanes_clamp(a.x, least, most), lanes_clamp(a.y, least, most),
                  lanes_clamp(a.z, least, most)};
}

INLINE Lanes vec3_largest(Vec3 a)
{
    return lanes_max(a.x, lanes_max(a.y, a.z));
}

/* Where any component is more than 0. */
INLINE Mask vec3_positive(Vec3 a)
{
    return lanes_positive(lanes_max(a.x, lanes_max(a.y, lanes_above_zero(a.z))));
}

INLINE Lanes vec3_dot(Vec3 a, Vec3 b)
{
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

INLINE Vec3 vec3_cross(Vec3 a, Vec3 b)
{
    return (Vec3){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

INLINE Lanes vec3_length(Vec3 a)
{
    return lanes_sqrt(vec3_dot(a, a));
}

INLINE Vec3 vec3_unit(Vec3 a)
{
    return vec3_scale(a, 1 / vec3_length(a));
}

/* The mirror image of `a` about the unit vector `n`: 2(n·a)n − a. */
INLINE Vec3 vec3_mirror(Vec3 a, Vec3 n)
{
    return vec3_sub(vec3_scale(n, 2 * vec3_dot(n, a)), a);
}

/* w.x·a + w.y·b + w.z·c */
INLINE Vec3 vec3_blend(Vec3 w, Vec3 a, Vec3 b, Vec3 c)
{
    return vec3_mul_add(c, w.z, vec3_mul_add(b, w.y, vec3_scale(a, w.x)));
}

INLINE Lanes affine_row(const Affine *a, int row, Vec3 v)
{
    return a->m[row][0] * v.x + a->m[row][1] * v.y + a->m[row][2] * v.z;
}

INLINE Vec3 affine_offset(const Affine *a)
{
    return vec3_of((Float3){a->m[0][3], a->m[1][3], a->m[2][3]});
}

INLINE Vec3 affine_direction(const Affine *a, Vec3 v)
{
    return (Vec3){affine_row(a, 0, v), affine_row(a, 1, v), affine_row(a, 2, v)};
}

INLINE Vec3 affine_point(const Affine *a, Vec3 p)
{
    return vec3_add(affine_direction(a, p), affine_offset(a));
}

INLINE Vec3 affine_row_vector(const Affine *a, int row)
{
    return vec3_of((Float3){a->m[row][0], a->m[row][1], a->m[row][2]});
}

/* Multiplies by the transpose: given the inverse of a transform, this carries its normals. */
INLINE Vec3 affine_normal(const Affine *inverse, Vec3 n)
{
    return vec3_blend(n, affine_row_vector(inverse, 0), affine_row_vector(inverse, 1),
                      affine_row_vector(inverse, 2));
}

/* Three unit vectors at right angles. */
typedef struct {
    Vec3 x, y, z;
} Frame;

/* Duff and others, "Building an Orthonormal Basis, Revisited". */
INLINE Frame frame_about(Vec3 z)
{
    Lanes sign = lanes_with_sign(lanes_of(1), z.z), a = -1 / (sign + z.z), b = z.x * z.y * a;
    return (Frame){
        {1 + sign * z.x * z.x * a, sign * b, -sign * z.x}, {b, sign + z.y * z.y * a, -z.y}, z};
}

INLINE Vec3 frame_to_world(Frame frame, Vec3 local)
{
    return vec3_blend(local, frame.x, frame.y, frame.z);
}

INLINE Vec3 frame_to_local(Frame frame, Vec3 v)
{
    return (Vec3){vec3_dot(v, frame.x), vec3_dot(v, frame.y), vec3_dot(v, frame.z)};
}

/* How far a transformed point may be off along each axis, if the point was off by `error`. */
INLINE Vec3 affine_error(const Affine *a, Vec3 error)
{
    return (Vec3){vec3_dot(vec3_abs(affine_row_vector(a, 0)), error),
                  vec3_dot(vec3_abs(affine_row_vector(a, 1)), error),
                  vec3_dot(vec3_abs(affine_row_vector(a, 2)), error)};
}

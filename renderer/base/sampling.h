/* Random points without state: each is a function of a key and an index, so it is the same on any
 * thread and in any lane. For one key, the indices walk a shuffled, Owen-scrambled Sobol sequence
 * (Burley, "Practical Hash-based Owen Scrambling"), whose first 2^k points are stratified. */
#pragma once

#include "renderer/base/vec3.h"

#define BELOW_ONE 0x1.fffffep-1f

/* A point of the unit square, 0 included and 1 not. */
typedef struct {
    Lanes u, v;
} Square;

/* A new key for each `salt`, unrelated to the old one. */
INLINE Words key_mix(Words key, uint32_t salt)
{
    Words x = key + (salt + 1) * 0x9E3779B9u;
    x = (x ^ x >> 16) * 0x21F0AAADu;
    x = (x ^ x >> 15) * 0x735A2D97u;
    return x ^ x >> 15;
}

/* Each bit is flipped by a hash of the bits below it; reversed, that is Owen's scramble. */
INLINE Words owen_from_reversed(Words x, Words seed)
{
    x ^= x * 0x3D20ADEAu;
    x = (x + seed) * (seed >> 16 | 1);
    x ^= x * 0x05526C56u;
    x ^= x * 0x53A22864u;
    return words_reverse_bits(x);
}

/* Sobol's second dimension, reversed: Pascal's triangle mod 2 times the index's bits. */
INLINE Words sobol_second_reversed(Words x)
{
    x ^= x >> 1 & 0x55555555;
    x ^= x >> 2 & 0x33333333;
    x ^= x >> 4 & 0x0F0F0F0F;
    x ^= x >> 8 & 0x00FF00FF;
    return x ^ x >> 16;
}

INLINE Lanes lanes_from_fixed_point(Words x)
{
    return lanes_from_ints((Ints)(x >> 8)) * 0x1p-24f;
}

/* The seeds of one key's sequence. */
typedef struct {
    Words order, u, v;
} Sobol;

INLINE Sobol sobol_of(Words key)
{
    return (Sobol){key, key_mix(key, 0), key_mix(key, 1)};
}

INLINE Square sobol_point(Sobol sobol, uint32_t index)
{
    Words shuffled = owen_from_reversed(words_reverse_bits(index + (Words){0}), sobol.order);
    return (Square){
        lanes_from_fixed_point(owen_from_reversed(shuffled, sobol.u)),
        lanes_from_fixed_point(owen_from_reversed(sobol_second_reversed(shuffled), sobol.v)),
    };
}

INLINE Square sample_square(Words key, uint32_t index)
{
    return sobol_point(sobol_of(key), index);
}

/* The direction at this cosine and sine from the z axis, `turns` of the way round it. */
INLINE Vec3 direction_at(Lanes cos_theta, Lanes sin_theta, Lanes turns)
{
    Circle around = lanes_circle(turns);
    return (Vec3){sin_theta * around.cos, sin_theta * around.sin, cos_theta};
}

/* Uniform over the directions with 1 − z below `drop`; 2 gives the whole sphere. */
INLINE Vec3 sample_cap(Square s, Lanes drop)
{
    Lanes k = s.u * drop;
    return direction_at(1 - k, lanes_sqrt(k * (2 - k)), s.v);
}

/* About the z axis, with density z/π; x and y alone are uniform over the unit disc. */
INLINE Vec3 sample_cosine(Square s)
{
    return direction_at(lanes_sqrt(1 - s.u), lanes_sqrt(s.u), s.v);
}

/* Uniform over a triangle, as the weights of its corners. */
INLINE Vec3 sample_triangle(Square s)
{
    Lanes root = lanes_sqrt(s.u);
    return (Vec3){1 - root, root * (1 - s.v), root * s.v};
}

/* Picks i with probability cumulative[i + 1] − cumulative[i], and stretches *u over that step so
 * that it can be used again. `cumulative` has count + 1 entries, from 0 to 1. */
INLINE Ints sample_table(const float *cumulative, int32_t count, Lanes *u)
{
    Ints low = ints_of(0);
    if (count == 1)
        return low;
    Mask all = mask_of(true);
    for (int32_t span = count; span > 1; span -= span / 2) {
        Ints middle = low + span / 2;
        low = ints_select(lanes_at_most(lanes_gather(all, cumulative, middle), *u), middle, low);
    }
    Lanes start = lanes_gather(all, cumulative, low), end = lanes_gather(all, cumulative + 1, low);
    *u = lanes_clamp((*u - start) / (end - start), 0, BELOW_ONE);
    return low;
}

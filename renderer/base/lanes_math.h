/* Elementary functions on lanes, from +, −, × and ÷ alone, so that every processor agrees to the
 * bit. Each is a short Taylor series on a reduced range, good to a few units in the last place. */
#pragma once

#include <math.h>

#include "renderer/base/lanes.h"

#define PI 3.14159265358979f
#define LN_2 0.693147180559945f

/* NaN becomes `least`. */
INLINE Lanes lanes_clamp(Lanes x, float least, float most)
{
    return lanes_min(lanes_max(x, lanes_of(least)), lanes_of(most));
}

/* max(x, 0); NaN becomes 0. */
INLINE Lanes lanes_above_zero(Lanes x)
{
    return lanes_max(x, lanes_of(0));
}

INLINE Lanes lanes_fraction(Lanes x)
{
    return x - lanes_floor(x);
}

INLINE Mask lanes_are_finite(Lanes x)
{
    return lanes_less(lanes_abs(x), lanes_of(INFINITY));
}

/* 1/x, but huge instead of infinite at 0, so that multiplying it by 0 gives 0. */
INLINE Lanes lanes_safe_inverse(Lanes x)
{
    return 1 / lanes_with_sign(lanes_max(lanes_abs(x), lanes_of(1e-20f)), x);
}

INLINE Lanes lanes_smoothstep(Lanes x)
{
    Lanes s = lanes_clamp(x, 0, 1);
    return s * s * (3 - 2 * s);
}

/* 0 below 2^−126. */
INLINE Lanes lanes_exp2(Lanes x)
{
    x = lanes_clamp(x, -127, 127);
    Lanes whole = lanes_floor(x + 0.5f), r = (x - whole) * LN_2, r2 = r * r;
    Lanes e = 1 + (r + r2 * ((1.0f / 2 + r * (1.0f / 6)) +
                             r2 * ((1.0f / 24 + r * (1.0f / 120)) + r2 * (1.0f / 720))));
    return e * (Lanes)((ints_from_lanes(whole) + 127) << 23);
}

INLINE Lanes lanes_exp(Lanes x)
{
    return lanes_exp2(x * (1 / LN_2));
}

/* For x > 0. With x = 2^e·m and m near 1, ln m = 2·atanh((m − 1)/(m + 1)). */
INLINE Lanes lanes_log2(Lanes x)
{
    const uint32_t root_half = 0x3F3504F3;
    Ints e = (Ints)((Words)x - root_half) >> 23;
    Lanes m = (Lanes)((Words)x - ((Words)e << 23));
    Lanes s = (m - 1) / (m + 1), s2 = s * s;
    Lanes series = (1 + s2 * (1.0f / 3)) + s2 * s2 * (1.0f / 5 + s2 * (1.0f / 7));
    return lanes_from_ints(e) + s * (2 / LN_2) * series;
}

/* max(x, 0)^y for y ≥ 0, with 0^0 = 1. */
INLINE Lanes lanes_pow(Lanes x, Lanes y)
{
    return lanes_select(lanes_positive(x), lanes_exp2(y * lanes_log2(x)),
                        lanes_mask(lanes_equal(y, lanes_of(0)), lanes_of(1)));
}

typedef struct {
    Lanes cos, sin;
} Circle;

/* The point on the unit circle at this share of a whole turn. */
INLINE Circle lanes_circle(Lanes turns)
{
    Lanes quarters = lanes_floor(4 * turns + 0.5f);
    Lanes a = (turns - quarters * 0.25f) * (2 * PI), a2 = a * a;
    Lanes s =
        a + a * a2 * (-1.0f / 6 + a2 * (1.0f / 120 + a2 * (-1.0f / 5040 + a2 * (1.0f / 362880))));
    Lanes c = 1 + a2 * (-1.0f / 2 + a2 * (1.0f / 24 + a2 * (-1.0f / 720 + a2 * (1.0f / 40320))));
    Words quadrant = (Words)ints_from_lanes(quarters);
    Mask odd = ints_are((Ints)quadrant & 1, 1);
    return (Circle){(Lanes)((Words)lanes_select(odd, s, c) ^ ((quadrant + 1) & 2) << 30),
                    (Lanes)((Words)lanes_select(odd, c, s) ^ (quadrant & 2) << 30)};
}

/* From −π to π; 0 at the origin. */
INLINE Lanes lanes_atan2(Lanes y, Lanes x)
{
    Lanes ax = lanes_abs(x), ay = lanes_abs(y);
    Lanes t = lanes_above_zero(lanes_min(ax, ay) / lanes_max(ax, ay));
    Mask high = lanes_less(lanes_of(0.41421356f), t); /* tan(π/8) */
    t = lanes_select(high, (t - 1) / (t + 1), t);
    Lanes series = lanes_of(0);
    for (int k = 15; k > 0; k -= 2)
        series = 1.0f / (float)k - t * t * series;
    Lanes angle = t * series + lanes_mask(high, lanes_of(PI / 4));
    angle = lanes_select(lanes_less(ax, ay), PI / 2 - angle, angle);
    return lanes_with_sign(lanes_select(lanes_negative(x), PI - angle, angle), y);
}

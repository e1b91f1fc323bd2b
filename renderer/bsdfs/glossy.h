/* What a glossy lobe must have. All vectors are unit and point away from the surface: N is its
 * normal, L leads to the light and V to the viewer. The file of a model called NAME defines:
 *
 *     Color NAME_highlight(const Surface *, n, l, v)     Whitted's term S, where N·L > 0
 *     Lanes NAME_normalization(const Surface *, n_dot_l) the factor that makes S into π·f·(N·L)
 *     Vec3 NAME_sample(const Surface *, n, v, Square)    an L, which may lie below the surface
 *     Lanes NAME_pdf(const Surface *, n, l, v)           of drawing that L, per solid angle
 *     Lanes NAME_albedo(const Surface *, n_dot_v)        roughly how much light it reflects
 *     void NAME_explain(const Surface *, n, l, v, Formula *) S and its factors, for explain
 *     enum { NAME_needs_ks }                             whether it is black when ks is 0
 *
 * They work on whole packets. Lanes of other models get some value, which is not used. */
#pragma once

#include "renderer/base/sampling.h"
#include "renderer/explain/formula.h"
#include "renderer/lighting/surface.h"

INLINE Vec3 halfway(Vec3 l, Vec3 v)
{
    return vec3_unit(vec3_add(l, v));
}

/* A pdf for H, times this, is the pdf for L. */
INLINE Lanes halfway_jacobian(Vec3 v, Vec3 h)
{
    return 1 / (4 * vec3_dot(v, h));
}

/* About the z axis, with the pdf (n + 1)/2π · z^n. */
INLINE Vec3 sample_cosine_power(Square square, Lanes n)
{
    Lanes cosine = lanes_pow(1 - square.u, 1 / (n + 1));
    return direction_at(cosine, lanes_sqrt(lanes_above_zero(1 - cosine * cosine)), square.v);
}

INLINE Lanes cosine_power_pdf(Lanes cosine, Lanes n)
{
    return (n + 1) * (0.5f / PI) * lanes_pow(cosine, n);
}

INLINE void explain_halfway(Formula *f, Vec3 l, Vec3 v)
{
    formula_add(f, (Quantity){"H", "unit(L + V)", .type = QUANTITY_DIRECTION}, halfway(l, v));
}

/* The quantities of ks·cosine^n. */
INLINE void explain_cosine_power(Formula *f, const Surface *s, const char *name, const char *power,
                                 Lanes cosine)
{
    formula_add_number(f, (Quantity){.symbol = name}, cosine);
    formula_add_number(f, (Quantity){.symbol = "n"}, s->shininess);
    formula_add(f, (Quantity){"ks", .type = QUANTITY_COLOR, .is_factor = true}, s->ks);
    formula_add_number(f, (Quantity){power, .is_factor = true}, lanes_pow(cosine, s->shininess));
}

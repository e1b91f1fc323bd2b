/* Blinn: S = ks·max(0, N·H)^n, with H halfway between L and V. */
#pragma once

#include "renderer/bsdfs/glossy.h"

enum { blinn_needs_ks = true };

INLINE Lanes blinn_cosine(Vec3 n, Vec3 l, Vec3 v)
{
    return lanes_min(lanes_of(1), vec3_dot(n, halfway(l, v)));
}

INLINE Color blinn_highlight(const Surface *s, Vec3 n, Vec3 l, Vec3 v)
{
    return vec3_scale(s->ks, lanes_pow(blinn_cosine(n, l, v), s->shininess));
}

/* With the factor (n + 2)(n + 4)/(8π(2^(−n/2) + n)), the lobe reflects exactly ks under head-on
 * light. */
INLINE Lanes blinn_normalization(const Surface *s, Lanes n_dot_l)
{
    Lanes n = s->shininess;
    return (n + 2) * ((n + 4) / (8 * (lanes_exp2(-0.5f * n) + n))) * n_dot_l;
}

INLINE Vec3 blinn_sample(const Surface *s, Vec3 n, Vec3 v, Square square)
{
    return vec3_mirror(v,
                       frame_to_world(frame_about(n), sample_cosine_power(square, s->shininess)));
}

INLINE Lanes blinn_pdf(const Surface *s, Vec3 n, Vec3 l, Vec3 v)
{
    return cosine_power_pdf(blinn_cosine(n, l, v), s->shininess) *
           halfway_jacobian(v, halfway(l, v));
}

INLINE Lanes blinn_albedo(const Surface *s, Lanes n_dot_v)
{
    (void)n_dot_v;
    return vec3_largest(s->ks);
}

INLINE void blinn_explain(const Surface *s, Vec3 n, Vec3 l, Vec3 v, Formula *f)
{
    f->text = "ks·max(0, N·H)^n";
    f->normalization = "(N·L)·(n + 2)(n + 4)/(8(2^(−n/2) + n))";
    explain_halfway(f, l, v);
    explain_cosine_power(f, s, "N·H", "(N·H)^n", blinn_cosine(n, l, v));
}

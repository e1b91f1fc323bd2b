/* Phong: S = ks·max(0, R·V)^n, with R the mirror image of L about N. */
#pragma once

#include "renderer/bsdfs/glossy.h"

enum { phong_needs_ks = true };

INLINE Lanes phong_cosine(Vec3 n, Vec3 l, Vec3 v)
{
    return lanes_min(lanes_of(1), vec3_dot(vec3_mirror(l, n), v));
}

INLINE Color phong_highlight(const Surface *s, Vec3 n, Vec3 l, Vec3 v)
{
    return vec3_scale(s->ks, lanes_pow(phong_cosine(n, l, v), s->shininess));
}

/* With the factor (n + 2)/2π, the lobe reflects exactly ks under head-on light. */
INLINE Lanes phong_normalization(const Surface *s, Lanes n_dot_l)
{
    Lanes n = s->shininess;
    return (n + 2) * 0.5f * n_dot_l;
}

/* With n = 0, the lobe has no peak and fills the hemisphere about N. */
INLINE Vec3 phong_sample(const Surface *s, Vec3 n, Vec3 v, Square square)
{
    Frame frame = frame_about(vec3_select(lanes_positive(s->shininess), vec3_mirror(v, n), n));
    return frame_to_world(frame, sample_cosine_power(square, s->shininess));
}

INLINE Lanes phong_pdf(const Surface *s, Vec3 n, Vec3 l, Vec3 v)
{
    return cosine_power_pdf(phong_cosine(n, l, v), s->shininess);
}

INLINE Lanes phong_albedo(const Surface *s, Lanes n_dot_v)
{
    (void)n_dot_v;
    return vec3_largest(s->ks);
}

INLINE void phong_explain(const Surface *s, Vec3 n, Vec3 l, Vec3 v, Formula *f)
{
    f->text = "ks·max(0, R·V)^n";
    f->normalization = "(N·L)·(n + 2)/2";
    formula_add(f, (Quantity){"R", "2(N·L)N − L", .type = QUANTITY_DIRECTION}, vec3_mirror(l, n));
    explain_cosine_power(f, s, "R·V", "(R·V)^n", phong_cosine(n, l, v));
}

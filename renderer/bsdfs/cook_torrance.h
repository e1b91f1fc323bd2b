/* Cook-Torrance: a surface of tiny mirrors, whose slopes follow GGX or Beckmann. */
#pragma once

#include "renderer/bsdfs/glossy.h"

/* Fresnel's term makes it shine at grazing angles even when ks is 0. */
enum { cook_torrance_needs_ks = false };

/* Schlick's Fresnel term: F0 + (1 − F0)(1 − cos θ)⁵. */
INLINE Color schlick(Color f0, Lanes cosine)
{
    Lanes m = lanes_clamp(1 - cosine, 0, 1), m2 = m * m;
    return vec3_mul_add(vec3_sub(vec3_one(), f0), m2 * m2 * m, f0);
}

/* D, the density of microfacets that face H. sin²θ comes from a cross product, because
 * 1 − cos²θ loses all its digits inside a sharp peak. */
INLINE Lanes microfacet_d(const Surface *s, Vec3 n, Vec3 h)
{
    Vec3 cross = vec3_cross(n, h);
    Lanes cosine = vec3_dot(n, h), cos2 = cosine * cosine, sin2 = vec3_dot(cross, cross);
    Lanes a2 = s->alpha * s->alpha, spread = a2 * cos2 + sin2;
    Lanes d = a2 / (PI * spread * spread);
    if (mask_any(s->beckmann))
        lanes_set(&d, s->beckmann, lanes_exp(-sin2 / (a2 * cos2)) / (PI * a2 * cos2 * cos2));
    return lanes_mask(lanes_positive(cosine), lanes_above_zero(d));
}

/* Smith's G1 for GGX: the share of the microfacets that a direction at this cosine can see. */
INLINE Lanes smith_g1(Lanes alpha, Lanes cosine)
{
    Lanes a2 = alpha * alpha;
    return 2 * cosine / (cosine + lanes_sqrt(a2 + (1 - a2) * cosine * cosine));
}

/* G, the share of the microfacets that neither L nor V finds hidden: separable Smith for GGX, and
 * the V-cavity term for Beckmann. */
INLINE Lanes microfacet_g(const Surface *s, Vec3 n, Vec3 l, Vec3 v, Vec3 h)
{
    Lanes n_dot_l = vec3_dot(n, l), n_dot_v = vec3_dot(n, v);
    Lanes v_cavity = 2 * vec3_dot(n, h) * lanes_min(n_dot_v, n_dot_l) / vec3_dot(v, h);
    return lanes_select(~s->beckmann, smith_g1(s->alpha, n_dot_l) * smith_g1(s->alpha, n_dot_v),
                        lanes_min(v_cavity, lanes_of(1)));
}

/* S = π·(N·L)·D·G·F / (4(N·L)(N·V)). */
NOINLINE void microfacet_highlight(const Surface *s, const Vec3 *n, const Vec3 *l, const Vec3 *v,
                                   Color *out)
{
    Vec3 h = halfway(*l, *v);
    Lanes n_dot_v = vec3_dot(*n, *v);
    Lanes share = PI * microfacet_d(s, *n, h) * microfacet_g(s, *n, *l, *v, h) / (4 * n_dot_v);
    *out = vec3_mask(lanes_positive(n_dot_v), vec3_scale(schlick(s->ks, vec3_dot(*v, h)), share));
}

INLINE Color cook_torrance_highlight(const Surface *s, Vec3 n, Vec3 l, Vec3 v)
{
    Color shine;
    microfacet_highlight(s, VEC3_COPY(n), VEC3_COPY(l), VEC3_COPY(v), &shine);
    return shine;
}

INLINE Lanes cook_torrance_normalization(const Surface *s, Lanes n_dot_l)
{
    (void)s, (void)n_dot_l;
    return lanes_of(1);
}

/* Microfacet normals with the pdf D·cos θ: tan²θ = −α²·ln(1 − u). */
INLINE Vec3 sample_beckmann(Square square, Lanes alpha)
{
    Lanes tan2 = lanes_above_zero(-alpha * alpha * LN_2 * lanes_log2(1 - square.u));
    Lanes cosine = 1 / lanes_sqrt(1 + tan2);
    return direction_at(cosine, cosine * lanes_sqrt(tan2), square.v);
}

/* The GGX normals that V can see (Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical
 * Caps"). */
INLINE Vec3 sample_ggx(Square square, Lanes alpha, Vec3 v)
{
    Vec3 stretch = {alpha, alpha, lanes_of(1)};
    Vec3 view = vec3_unit(vec3_mul(v, stretch));
    return vec3_unit(vec3_mul(vec3_add(view, sample_cap(square, 1 + view.z)), stretch));
}

INLINE Vec3 cook_torrance_sample(const Surface *s, Vec3 n, Vec3 v, Square square)
{
    Frame frame = frame_about(n);
    Vec3 h = sample_ggx(square, s->alpha, frame_to_local(frame, v));
    if (mask_any(s->beckmann))
        vec3_set(&h, s->beckmann, sample_beckmann(square, s->alpha));
    return vec3_mirror(v, frame_to_world(frame, h));
}

INLINE Lanes cook_torrance_pdf(const Surface *s, Vec3 n, Vec3 l, Vec3 v)
{
    Vec3 h = halfway(l, v);
    Lanes d = microfacet_d(s, n, h), n_dot_v = vec3_dot(n, v);
    return lanes_select(s->beckmann, d * vec3_dot(n, h) * halfway_jacobian(v, h),
                        d * smith_g1(s->alpha, n_dot_v) / (4 * n_dot_v));
}

INLINE Lanes cook_torrance_albedo(const Surface *s, Lanes n_dot_v)
{
    return lanes_max(vec3_largest(schlick(s->ks, n_dot_v)), lanes_of(0.02f));
}

INLINE void cook_torrance_explain(const Surface *s, Vec3 n, Vec3 l, Vec3 v, Formula *f)
{
    Vec3 h = halfway(l, v);
    Lanes n_dot_v = vec3_dot(n, v);
    f->text = "D·G·F·π/(4·N·V)";
    explain_halfway(f, l, v);
    formula_add_number(f, (Quantity){.symbol = "N·H"}, vec3_dot(n, h));
    formula_add_number(f, (Quantity){.symbol = "N·V"}, n_dot_v);
    formula_add_number(f, (Quantity){"D", .key = "d", .is_factor = true}, microfacet_d(s, n, h));
    formula_add_number(f, (Quantity){"G", .key = "g", .is_factor = true},
                       microfacet_g(s, n, l, v, h));
    formula_add(f, (Quantity){"F", .key = "f", QUANTITY_COLOR, true},
                schlick(s->ks, vec3_dot(v, h)));
    formula_add_number(f, (Quantity){"π/(4·N·V)", .is_factor = true},
                       lanes_mask(lanes_positive(n_dot_v), PI / (4 * n_dot_v)));
}

/* The specular term S of each reflection model. All vectors are unit and point away from the
 * surface: N is its normal, L leads to the light and V to the viewer. */
#pragma once

#include "renderer/lighting/surface.h"

INLINE Vec3 halfway(Vec3 l, Vec3 v)
{
    return vec3_unit(vec3_add(l, v));
}

/* R·V for Phong, with R the mirror image of L about N; N·H for the other models. */
INLINE Lanes highlight_cosine(const Surface *s, Vec3 n, Vec3 l, Vec3 v)
{
    Lanes cosine = vec3_dot(vec3_mirror(l, n), v);
    if (mask_any(~s->phong))
        lanes_set(&cosine, ~s->phong, vec3_dot(n, halfway(l, v)));
    return lanes_min(lanes_of(1), cosine);
}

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
    return lanes_select(s->ggx, smith_g1(s->alpha, n_dot_l) * smith_g1(s->alpha, n_dot_v),
                        lanes_min(v_cavity, lanes_of(1)));
}

/* Cook-Torrance: π·(N·L)·D·G·F / (4(N·L)(N·V)). */
NOINLINE void cook_torrance(const Surface *s, const Vec3 *n, const Vec3 *l, const Vec3 *v,
                            Color *out)
{
    Vec3 h = halfway(*l, *v);
    Lanes n_dot_v = vec3_dot(*n, *v);
    Lanes share = PI * microfacet_d(s, *n, h) * microfacet_g(s, *n, *l, *v, h) / (4 * n_dot_v);
    *out = vec3_mask(lanes_positive(n_dot_v), vec3_scale(schlick(s->ks, vec3_dot(*v, h)), share));
}

/* S for the lanes in `lit`, which must have N·L > 0; 0 elsewhere. */
INLINE Color highlight(const Surface *s, Mask lit, Vec3 n, Vec3 l, Vec3 v)
{
    Color result = vec3_zero();
    Mask powered = lit & (s->phong | s->blinn), faceted = lit & (s->ggx | s->beckmann);
    if (mask_any(powered)) /* ks·max(0, R·V)^n or ks·max(0, N·H)^n */
        result = vec3_mask(
            powered, vec3_scale(s->ks, lanes_pow(highlight_cosine(s, n, l, v), s->shininess)));
    if (mask_any(faceted)) {
        Color shine;
        cook_torrance(s, VEC3_COPY(n), VEC3_COPY(l), VEC3_COPY(v), &shine);
        vec3_set(&result, faceted, shine);
    }
    return result;
}

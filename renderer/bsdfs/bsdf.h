/* The diffuse and glossy lobes as the path integrator needs them: values, samples and densities.
 * Values are given as π·f·(N·L), which is what the Whitted terms are too. */
#pragma once

#include "renderer/base/sampling.h"
#include "renderer/bsdfs/highlight.h"

/* π times the factor that makes a cosine power reflect exactly ks under head-on light:
 * (n + 2)/2π for Phong, and (n + 2)(n + 4) / (8π(2^(−n/2) + n)) for Blinn. */
INLINE Lanes gloss_normalisation(const Surface *s)
{
    Lanes n = s->shininess;
    return (n + 2) *
           lanes_select(s->phong, lanes_of(0.5f), (n + 4) / (8 * (lanes_exp2(-0.5f * n) + n)));
}

/* Turns the Whitted term S into the glossy lobe; Cook-Torrance's is one already. */
INLINE Color gloss_from_highlight(const Surface *s, Color shine, Lanes n_dot_l)
{
    return vec3_scale(
        shine, lanes_select(s->phong | s->blinn, gloss_normalisation(s) * n_dot_l, lanes_of(1)));
}

INLINE Color brdf_value(const Surface *s, Mask mask, Vec3 n, Vec3 l, Vec3 v)
{
    Lanes n_dot_l = vec3_dot(n, l);
    mask &= lanes_positive(n_dot_l);
    Color gloss = gloss_from_highlight(s, highlight(s, mask, n, l, v), n_dot_l);
    return vec3_mask(mask, vec3_mul_add(s->albedo, n_dot_l, gloss));
}

/* About the z axis, with density (n + 1)/2π · z^n. */
INLINE Vec3 sample_cosine_power(Square square, Lanes n)
{
    Lanes cosine = lanes_pow(1 - square.u, 1 / (n + 1));
    return direction_at(cosine, lanes_sqrt(lanes_above_zero(1 - cosine * cosine)), square.v);
}

/* Microfacet normals with density D·cos θ: tan²θ = −α²·ln(1 − u). */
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

/* A direction L from the glossy lobe; it may lie below the surface, where the lobe is 0. */
INLINE Vec3 gloss_sample(const Surface *s, Vec3 n, Vec3 v, Square square)
{
    /* With n = 0, Phong's lobe has no peak and fills the hemisphere about N. */
    Frame frame =
        frame_about(vec3_select(s->phong & lanes_positive(s->shininess), vec3_mirror(v, n), n));
    Vec3 local = sample_cosine_power(square, s->shininess);
    if (mask_any(s->ggx))
        vec3_set(&local, s->ggx, sample_ggx(square, s->alpha, frame_to_local(frame, v)));
    if (mask_any(s->beckmann))
        vec3_set(&local, s->beckmann, sample_beckmann(square, s->alpha));
    Vec3 drawn = frame_to_world(frame, local); /* L itself for Phong, else H */
    return vec3_select(s->phong, drawn, vec3_mirror(v, drawn));
}

/* The density, per solid angle, with which gloss_sample draws an L above the surface. */
INLINE Lanes gloss_pdf(const Surface *s, Vec3 n, Vec3 l, Vec3 v)
{
    Vec3 h = halfway(l, v);
    Lanes h_to_l = 1 / (4 * vec3_dot(v, h)), n_dot_v = vec3_dot(n, v);
    Lanes pdf = (s->shininess + 1) * (0.5f / PI) *
                lanes_pow(highlight_cosine(s, n, l, v), s->shininess) *
                lanes_select(s->phong, lanes_of(1), h_to_l);
    if (mask_any(s->ggx | s->beckmann)) {
        Lanes d = microfacet_d(s, n, h);
        lanes_set(&pdf, s->ggx, d * smith_g1(s->alpha, n_dot_v) / (4 * n_dot_v));
        lanes_set(&pdf, s->beckmann, d * vec3_dot(n, h) * h_to_l);
    }
    return lanes_above_zero(pdf);
}

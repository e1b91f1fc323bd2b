/* The BSDF of a packet of hits: the sum of a diffuse, a glossy, a mirror and a glass lobe. The last
 * two are delta lobes: only bsdf_sample finds their directions, and they have no value or pdf. */
#pragma once

#include "renderer/bsdfs/dispatch.h"
#include "renderer/bsdfs/optics.h"

typedef struct {
    const Surface *surface;
    const Vec3 *n, *v;
    Split split;
    /* The probability of drawing each lobe. They add up to 1, or to 0 for a black surface. */
    Lanes diffuse, glossy, reflect, refract;
} Bsdf;

/* Each lobe is drawn in proportion to the light that it reflects. Only the lanes in `open` have the
 * first two. */
INLINE Bsdf bsdf_of(const Surface *s, Mask open, const Vec3 *n, const Vec3 *v, Split split)
{
    Lanes n_dot_v = vec3_dot(*n, *v);
    Lanes diffuse = lanes_mask(open, vec3_largest(s->albedo));
    Lanes glossy = glossy_albedo(s, open & lanes_positive(n_dot_v), n_dot_v);
    Lanes reflect = vec3_largest(split.kr), refract = vec3_largest(split.kt);
    Lanes total = diffuse + glossy + reflect + refract;
    Lanes scale = lanes_mask(lanes_positive(total), 1 / total);
    return (Bsdf){
        s, n, v, split, diffuse * scale, glossy * scale, reflect * scale, refract * scale};
}

/* f·(N·L), for any L. */
INLINE Color bsdf_eval(const Bsdf *b, Mask mask, Vec3 l)
{
    Lanes n_dot_l = vec3_dot(*b->n, l);
    mask &= lanes_positive(n_dot_l);
    Color sum =
        vec3_mul_add(b->surface->albedo, n_dot_l, glossy_value(b->surface, mask, *b->n, l, *b->v));
    return vec3_scale(vec3_mask(mask, sum), lanes_of(1 / PI));
}

/* The pdf, per solid angle, with which bsdf_sample draws an L above the surface. */
INLINE Lanes bsdf_pdf(const Bsdf *b, Mask mask, Vec3 l)
{
    return b->diffuse * lanes_above_zero(vec3_dot(*b->n, l)) * (1 / PI) +
           b->glossy * glossy_pdf(b->surface, mask & lanes_positive(b->glossy), *b->n, l, *b->v);
}

/* Both at once, and only once in the program. */
NOINLINE Lanes bsdf_eval_pdf(const Bsdf *b, Mask mask, const Vec3 *l, Color *f_cos)
{
    *f_cos = bsdf_eval(b, mask, *l);
    return bsdf_pdf(b, mask, *l);
}

typedef struct {
    Mask diffuse, glossy, reflect, refract; /* the lobe that each lane has drawn */
    Vec3 direction;
    Color weight; /* f·(N·L)/pdf; for a delta lobe, kr or kt over its probability */
    Lanes pdf;    /* 0 for a delta lobe */
} BsdfSample;

/* `u` picks a lobe, counting from the last, so that rounding never picks one that the surface
 * lacks. `key` and `index` give the random numbers for a direction, if one is needed. */
INLINE BsdfSample bsdf_sample(const Bsdf *b, Mask mask, Lanes u, Words key, uint32_t index)
{
    BsdfSample s = {.refract = mask & lanes_less(u, b->refract)};
    s.reflect = mask & ~s.refract & lanes_less(u, b->refract + b->reflect);
    Mask rough = mask & ~(s.refract | s.reflect);
    s.glossy = rough & lanes_less(u, b->refract + b->reflect + b->glossy);
    s.diffuse = rough & ~s.glossy & lanes_positive(b->diffuse);

    s.direction = vec3_select(s.refract, b->split.refracted, b->split.reflected);
    s.weight = vec3_mask(s.refract | s.reflect,
                         vec3_scale(vec3_select(s.refract, b->split.kt, b->split.kr),
                                    1 / lanes_select(s.refract, b->refract, b->reflect)));
    rough = s.diffuse | s.glossy;
    if (!mask_any(rough))
        return s;

    Square square = sample_square(key, index);
    Vec3 l = frame_to_world(frame_about(*b->n), sample_cosine(square));
    vec3_set(&l, s.glossy, glossy_sample(b->surface, s.glossy, *b->n, *b->v, square));
    Color f_cos;
    s.pdf = lanes_mask(rough, bsdf_eval_pdf(b, rough, &l, &f_cos));
    vec3_set(&s.direction, rough, l);
    vec3_set(&s.weight, lanes_positive(s.pdf), vec3_scale(f_cos, 1 / s.pdf));
    return s;
}

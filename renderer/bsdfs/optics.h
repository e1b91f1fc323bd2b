/* Mirrors and glass: Snell, Fresnel and Beer-Lambert. */
#pragma once

#include "renderer/lighting/surface.h"

/* How a ray divides at a surface. */
typedef struct {
    Color kr, kt; /* after Fresnel and total internal reflection have moved their shares */
    Vec3 reflected, refracted;
    Lanes fresnel; /* the share of kt that joined kr */
    Mask total;    /* total internal reflection */
} Split;

/* The exact reflectance of a dielectric for unpolarised light; eta is η_from/η_to. */
INLINE Lanes fresnel_dielectric(Lanes cos_i, Lanes cos_t, Lanes eta)
{
    Lanes across = (eta * cos_i - cos_t) / (eta * cos_i + cos_t);
    Lanes along = (cos_i - eta * cos_t) / (cos_i + eta * cos_t);
    return lanes_min(0.5f * (across * across + along * along), lanes_of(1));
}

/* `n` faces the ray, whose direction is `d`; `entering` is where it meets the surface's front. */
INLINE Split optics_split(const Surface *s, Vec3 d, Vec3 n, Mask entering)
{
    Lanes cos_i = -vec3_dot(d, n);
    Split split = {s->kr, vec3_zero(), vec3_mul_add(n, 2 * cos_i, d),
                   d,     lanes_of(0), mask_of(false)};
    if (!(s->has & HAS_TRANSMIT))
        return split;

    /* Snell: sin θt = eta·sin θi. */
    Lanes eta = lanes_select(entering, 1 / s->ior, s->ior);
    Lanes cos2_t = 1 - eta * eta * (1 - cos_i * cos_i), cos_t = lanes_sqrt(cos2_t);
    split.refracted = vec3_mul_add(n, eta * cos_i - cos_t, vec3_scale(d, eta));
    split.total = ~lanes_at_most(lanes_of(0), cos2_t);
    split.fresnel =
        lanes_select(split.total, lanes_of(1),
                     lanes_mask(s->fresnel, fresnel_dielectric(lanes_abs(cos_i), cos_t, eta)));
    split.kr = vec3_mul_add(s->kt, split.fresnel, s->kr);
    split.kt = vec3_scale(s->kt, 1 - split.fresnel);
    return split;
}

/* exp(−absorption·length) for the rays that end on a surface's back; 1 for the rest. */
INLINE Color optics_transmittance(const Surface *s, Mask back, Lanes length)
{
    if (!(s->has & HAS_ABSORPTION))
        return vec3_one();
    Color depth = vec3_scale(s->absorption, lanes_mask(back, -length));
    return (Color){lanes_exp(depth.x), lanes_exp(depth.y), lanes_exp(depth.z)};
}

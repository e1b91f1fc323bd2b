/* The light that a lamp sends to a point: E = color · intensity · attenuation · spot factor. */
#pragma once

#include "renderer/base/sampling.h"
#include "renderer/lights/lamp.h"

typedef struct {
    Vec3 l; /* unit, towards the light */
    Lanes distance, attenuation, spot;
    Color e;
    Mask arrives; /* where neither factor is 0 */
} Incidence;

INLINE bool lamp_has_size(const Lamp *lamp)
{
    return lamp->type >= LIGHT_RECT;
}

INLINE Vec3 polygon_point(const Lamp *lamp, Square s)
{
    Ints corner = 3 * sample_table(lamp->cdf, lamp->triangle_count, &s.u);
    Mask all = mask_of(true);
    return vec3_blend(sample_triangle(s), vec3_gather(all, lamp->corners, corner),
                      vec3_gather(all, lamp->corners, corner + 1),
                      vec3_gather(all, lamp->corners, corner + 2));
}

/* Spreads the unit square evenly over a lamp with a size, relative to its position. */
INLINE Vec3 lamp_spread(const Lamp *lamp, Square s)
{
    Vec3 u = vec3_of(lamp->u), v = vec3_of(lamp->v);
    switch (lamp->type) {
    case LIGHT_RECT:
        return vec3_mul_add(v, s.v - 0.5f, vec3_scale(u, s.u - 0.5f));
    case LIGHT_DISC:
        return vec3_blend(sample_cosine(s), u, v, vec3_zero());
    case LIGHT_SPHERE:
        return vec3_scale(sample_cap(s, lanes_of(2)), lanes_of(lamp->radius));
    default:
        return polygon_point(lamp, s);
    }
}

/* f = 1/(c + l·d + q·d²) */
INLINE Lanes attenuation_at(const Lamp *lamp, Lanes d)
{
    Lanes f = 1 / (lamp->constant + lamp->linear * d + lamp->quadratic * d * d);
    return lamp->clamps ? lanes_min(f, lanes_of(1)) : f;
}

/* cos(ψ)^exponent inside the cone, fading over the penumbra. */
NOINLINE Lanes spot_factor(const Lamp *lamp, const Vec3 *l)
{
    Vec3 axis = vec3_of(lamp->direction);
    Lanes cos_psi = lanes_min(-vec3_dot(*l, axis), lanes_of(1));
    Lanes inside = lamp->angle - lanes_atan2(vec3_length(vec3_cross(*l, axis)), cos_psi);
    Lanes factor = lanes_pow(cos_psi, lanes_of(lamp->exponent));
    if (lamp->penumbra > 0)
        factor *= lanes_smoothstep(inside / lamp->penumbra);
    return lanes_mask(lanes_at_most(lanes_of(0), inside), factor);
}

typedef struct {
    Vec3 l;
    Lanes distance;
} Bearing;

/* From `point` to the lamp's point `source`, which a directional lamp ignores. */
INLINE Bearing lamp_bearing(const Lamp *lamp, Vec3 source, Vec3 point)
{
    if (lamp->type == LIGHT_DIRECTIONAL)
        return (Bearing){vec3_negate(vec3_of(lamp->direction)), lanes_of(INFINITY)};
    Vec3 way = vec3_sub(source, point);
    Lanes distance = vec3_length(way);
    return (Bearing){vec3_scale(way, 1 / distance), distance};
}

INLINE Incidence incidence_at(const Lamp *lamp, Vec3 source, Vec3 point)
{
    Bearing to = lamp_bearing(lamp, source, point);
    Incidence in = {to.l,        to.distance,          lanes_of(1),
                    lanes_of(1), vec3_of(lamp->color), mask_of(true)};
    if (!lamp->attenuates && lamp->type != LIGHT_SPOT)
        return in;
    if (lamp->attenuates)
        in.attenuation = attenuation_at(lamp, in.distance);
    if (lamp->type == LIGHT_SPOT)
        in.spot = spot_factor(lamp, VEC3_COPY(in.l));
    in.e = vec3_scale(in.e, in.attenuation * in.spot);
    in.arrives = lanes_positive(in.attenuation * in.spot);
    return in;
}

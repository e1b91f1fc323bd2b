/* A point light that shines only within a cone. */
#pragma once

#include "renderer/lights/light.h"

static const Field spot_light_fields[] = {
    {POSITION_FIELD},
    {DIRECTION_FIELD},
    {FIELD(Light, angle, number, "degrees from the axis to the edge of the cone"), .slot = 1,
     .flags = NOT_NEGATIVE | AT_MOST, .most = 180, .preset = {30}, .slider = {1, 90}},
    {FIELD(Light, exponent, number, "dims it by cos(ψ) to this power, at ψ from the axis"),
     .slot = 1, .flags = NOT_NEGATIVE, .slider = {0, 128}},
    {FIELD(Light, penumbra, number, "degrees inside the edge over which it fades"), .slot = 1,
     .flags = NOT_NEGATIVE, .slider = {0, 45}},
    {ATTENUATION_FIELD},
    {0},
};

static const LightKind spot_light_kind = {spot_light_fields, NULL, NULL};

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

INLINE Incidence spot_light_incidence(const Lamp *lamp, Vec3 source, Vec3 point)
{
    Bearing to = bearing_to(source, point);
    return incidence_dimmed(lamp, to, spot_factor(lamp, VEC3_COPY(to.l)));
}

/* Light from so far away that its rays are parallel. */
#pragma once

#include "renderer/lights/light.h"

static const Field directional_light_fields[] = {
    {DIRECTION_FIELD},
    {0},
};

static const LightKind directional_light_kind = {directional_light_fields, NULL, NULL};

INLINE Bearing directional_bearing(const Lamp *lamp)
{
    return (Bearing){vec3_negate(vec3_of(lamp->direction)), lanes_of(INFINITY)};
}

INLINE Incidence directional_light_incidence(const Lamp *lamp, Vec3 source, Vec3 point)
{
    (void)source, (void)point;
    return incidence_whole(lamp, directional_bearing(lamp));
}

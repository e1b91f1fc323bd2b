/* Light that leaves one point equally in all directions. */
#pragma once

#include "renderer/lights/light.h"

static const Field point_light_fields[] = {
    {POSITION_FIELD},
    {ATTENUATION_FIELD},
    {0},
};

static const LightKind point_light_kind = {point_light_fields, NULL, NULL};

INLINE Incidence point_light_incidence(const Lamp *lamp, Vec3 source, Vec3 point)
{
    Bearing to = bearing_to(source, point);
    return lamp->attenuates ? incidence_dimmed(lamp, to, lanes_of(1)) : incidence_whole(lamp, to);
}

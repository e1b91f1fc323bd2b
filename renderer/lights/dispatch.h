/* From a lamp to the function of its kind. */
#pragma once

#include "renderer/lights/directional.h"
#include "renderer/lights/disc.h"
#include "renderer/lights/point.h"
#include "renderer/lights/polygon.h"
#include "renderer/lights/rect.h"
#include "renderer/lights/sphere.h"
#include "renderer/lights/spot.h"

INLINE bool lamp_has_size(const Lamp *lamp)
{
    return (0 LIGHTS(KIND_SKIP, KIND_BIT)) >> lamp->type & 1;
}

/* For a lamp that has a size. */
INLINE Vec3 lamp_sample(const Lamp *lamp, Square s)
{
#define CASE(number, NAME, name) \
    case number:                 \
        return name##_light_sample(lamp, s);
    switch ((int)lamp->type) {
        LIGHTS(KIND_SKIP, CASE)
    }
#undef CASE
    __builtin_unreachable();
}

/* From the lamp's point `source`. Each point of an area light is a point light. */
INLINE Incidence incidence_at(const Lamp *lamp, Vec3 source, Vec3 point)
{
#define CASE(number, NAME, name) \
    case number:                 \
        return name##_light_incidence(lamp, source, point);
    switch ((int)(lamp_has_size(lamp) ? LIGHT_POINT : lamp->type)) {
        LIGHTS(CASE, KIND_SKIP)
    }
#undef CASE
    __builtin_unreachable();
}

/* The way that a shadow ray takes. */
INLINE Bearing lamp_bearing(const Lamp *lamp, Vec3 source, Vec3 point)
{
    return lamp->type == LIGHT_DIRECTIONAL ? directional_bearing(lamp) : bearing_to(source, point);
}

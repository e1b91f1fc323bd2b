/* A ball of light. */
#pragma once

#include "renderer/lights/light.h"

static const Field sphere_light_fields[] = {
    {POSITION_FIELD}, {RADIUS_FIELD}, {SAMPLES_FIELD}, {ATTENUATION_FIELD}, {0},
};

static inline bool sphere_light_compile(const Light *light, Vector origin, Arena *arena, Lamp *lamp)
{
    (void)origin, (void)arena;
    lamp->radius = (float)light->radius;
    lamp->reach = (Float3){lamp->radius, lamp->radius, lamp->radius};
    return true;
}

static const LightKind sphere_light_kind = {sphere_light_fields, NULL, sphere_light_compile};

INLINE Vec3 sphere_light_sample(const Lamp *lamp, Square s)
{
    return vec3_scale(sample_cap(s, lanes_of(2)), lanes_of(lamp->radius));
}

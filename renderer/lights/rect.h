/* A parallelogram of light about its position. */
#pragma once

#include "renderer/lights/light.h"

static const Field rect_light_fields[] = {
    {POSITION_FIELD},
    {FIELD(Light, u, vector, "one whole edge"), .flags = REQUIRED},
    {FIELD(Light, v, vector, "the other whole edge"), .flags = REQUIRED},
    {SAMPLES_FIELD},
    {ATTENUATION_FIELD},
    {0},
};

static inline bool rect_light_compile(const Light *light, Vector origin, Arena *arena, Lamp *lamp)
{
    (void)origin, (void)arena;
    lamp_set_axes(lamp, light->u, light->v, 0.5);
    return true;
}

static const LightKind rect_light_kind = {rect_light_fields, NULL, rect_light_compile};

INLINE Vec3 rect_light_sample(const Lamp *lamp, Square s)
{
    return vec3_mul_add(vec3_of(lamp->v), s.v - 0.5f, vec3_scale(vec3_of(lamp->u), s.u - 0.5f));
}

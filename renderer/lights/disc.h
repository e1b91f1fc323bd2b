/* A disc of light. */
#pragma once

#include "renderer/geometry/primitive.h"
#include "renderer/lights/light.h"

static const Field disc_light_fields[] = {
    {POSITION_FIELD},
    {FIELD(Light, normal, direction, "at right angles to the disc"), .flags = REQUIRED},
    {RADIUS_FIELD},
    {SAMPLES_FIELD},
    {ATTENUATION_FIELD},
    {0},
};

static inline bool disc_light_compile(const Light *light, Vector origin, Arena *arena, Lamp *lamp)
{
    (void)origin, (void)arena;
    Matrix frame = upright_frame(light->normal, light->radius, 1, (Vector){0});
    lamp_set_axes(lamp, matrix_column(&frame, 0), matrix_column(&frame, 2), 1);
    return true;
}

static const LightKind disc_light_kind = {disc_light_fields, NULL, disc_light_compile};

INLINE Vec3 disc_light_sample(const Lamp *lamp, Square s)
{
    return vec3_blend(sample_cosine(s), vec3_of(lamp->u), vec3_of(lamp->v), vec3_zero());
}

#include "renderer/lights/kind.h"

void lamp_set_axes(Lamp *lamp, Vector u, Vector v, double share)
{
    lamp->u = float3_of(u);
    lamp->v = float3_of(v);
    lamp->reach = float3_of(vector_scale(
        vector_add(vector_abs(float3_widen(lamp->u)), vector_abs(float3_widen(lamp->v))), share));
}

bool lamp_make(const Light *light, Vector origin, Arena *arena, Lamp *lamp)
{
    const Attenuation *a = &light->attenuation;
    *lamp = (Lamp){
        .light = light,
        .type = light->type,
        .position = float3_of(vector_sub(light->position, origin)),
        .direction = float3_of(vector_unit(light->direction)),
        .color = float3_of_rgb(light->color, light->intensity),
        .ambient = float3_of_rgb(light->ambient, 1),
        .diffuse = float3_of_rgb(light->diffuse, 1),
        .specular = float3_of_rgb(light->specular, 1),
        .constant = (float)a->constant,
        .linear = (float)a->linear,
        .quadratic = (float)a->quadratic,
        .angle = (float)radians(light->angle),
        .penumbra = (float)radians(light->penumbra),
        .exponent = (float)light->exponent,
        .attenuates = light->type != LIGHT_DIRECTIONAL &&
                      (a->constant != 1 || a->linear > 0 || a->quadratic > 0),
        .clamps = a->clamp,
        .has_ambient = rgb_largest(light->ambient) > 0,
        .has_shadows = light->shadows,
        .samples = light->samples ? (uint32_t)light->samples : 1,
    };
    const LightKind *kind = light_kind(light->type);
    return !kind->compile || kind->compile(light, origin, arena, lamp);
}

/* Each lane's material, side by side, so that one pass of shading serves a packet of any mix. */
#pragma once

#include "renderer/textures/dispatch.h"

typedef struct {
    union {
        struct {
            Color od, ka, kd, ks, emission;
        };
        Color channels[CHANNEL_COUNT];
    };
    Color albedo; /* kd·Od */
    Color kr, kt, absorption;
    Lanes shininess, alpha, ior;
    Mask models[MODEL_COUNT], beckmann, fresnel, two_sided;
    unsigned has;                   /* what any lane may have */
    const CompiledMaterial *filled; /* if set, every lane holds this, its textures aside */
} Surface;

INLINE void mask_set(Mask *target, Mask mask, bool value)
{
    *target = mask_select(mask, mask_of(value), *target);
}

INLINE void surface_set(Surface *s, Mask mask, const CompiledMaterial *material)
{
    for (int i = 0; i < CHANNEL_COUNT; i++)
        vec3_set(&s->channels[i], mask, vec3_of(material->channels[i].color));
    vec3_set(&s->kr, mask, vec3_of(material->kr));
    vec3_set(&s->kt, mask, vec3_of(material->kt));
    vec3_set(&s->absorption, mask, vec3_of(material->absorption));
    lanes_set(&s->shininess, mask, lanes_of(material->shininess));
    lanes_set(&s->alpha, mask, lanes_of(material->alpha));
    lanes_set(&s->ior, mask, lanes_of(material->ior));
    for (Model model = 0; (int)model < MODEL_COUNT; model++)
        mask_set(&s->models[model], mask, material->model == model);
    mask_set(&s->beckmann, mask, material->is_beckmann);
    mask_set(&s->fresnel, mask, material->fresnel);
    mask_set(&s->two_sided, mask, material->two_sided);
    s->has |= material->has;
    s->filled = NULL;
}

INLINE void surface_fill(Surface *s, const CompiledMaterial *material)
{
    if (s->filled == material)
        return;
    s->has = 0;
    surface_set(s, mask_of(true), material);
    s->filled = material;
}

NOINLINE void surface_add_textures(Surface *s, Mask mask, const CompiledMaterial *material,
                                   const Mapping *mapping)
{
    for (int i = 0; i < CHANNEL_COUNT; i++)
        if (material->channels[i].texture)
            vec3_set(&s->channels[i], mask,
                     texture_color(material->channels[i].texture, mask, mapping));
}

/* Neighbouring packets mostly share one material, which then is not loaded again. */
INLINE void surface_find(const Geometry *geometry, const CompiledMaterial *materials, Mask found,
                         const Hit *hit, const SurfacePoint *sp, Surface *s)
{
    bool is_first = true;
    for (Mask left = found; mask_any(left); is_first = false) {
        int32_t index;
        Mask mask = take_alike(&left, sp->material, &index);
        const CompiledMaterial *material = &materials[index];
        if (is_first)
            surface_fill(s, material);
        else
            surface_set(s, mask, material);
        if (material->has & HAS_TEXTURE) {
            Mapping mapping;
            mapping_find(geometry, mask, hit, sp, material->has & HAS_IMAGE, &mapping);
            surface_add_textures(s, mask, material, &mapping);
        }
    }
    s->albedo = vec3_mul(s->kd, s->od);
}

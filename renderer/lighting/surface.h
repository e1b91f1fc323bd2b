/* Each lane's material, side by side, so that one pass of shading serves a packet of any mix. */
#pragma once

#include "renderer/lighting/texture.h"

typedef struct {
    union {
        struct {
            Color od, ka, kd, ks, emission;
        };
        Color coats[COAT_COUNT];
    };
    Color albedo; /* kd·Od */
    Color kr, kt, absorption;
    Lanes shininess, alpha, ior;
    Mask phong, blinn, ggx, beckmann, fresnel, two_sided;
    unsigned has;         /* what any lane may have */
    const Finish *filled; /* if set, every lane holds this finish, its patterns aside */
} Surface;

INLINE void mask_set(Mask *target, Mask mask, bool value)
{
    *target = mask_select(mask, mask_of(value), *target);
}

INLINE void surface_set(Surface *s, Mask mask, const Finish *finish)
{
    for (int i = 0; i < COAT_COUNT; i++)
        vec3_set(&s->coats[i], mask, vec3_of(finish->coats[i].color));
    vec3_set(&s->kr, mask, vec3_of(finish->kr));
    vec3_set(&s->kt, mask, vec3_of(finish->kt));
    vec3_set(&s->absorption, mask, vec3_of(finish->absorption));
    lanes_set(&s->shininess, mask, lanes_of(finish->shininess));
    lanes_set(&s->alpha, mask, lanes_of(finish->alpha));
    lanes_set(&s->ior, mask, lanes_of(finish->ior));
    mask_set(&s->phong, mask, finish->gloss == GLOSS_PHONG);
    mask_set(&s->blinn, mask, finish->gloss == GLOSS_BLINN);
    mask_set(&s->ggx, mask, finish->gloss == GLOSS_GGX);
    mask_set(&s->beckmann, mask, finish->gloss == GLOSS_BECKMANN);
    mask_set(&s->fresnel, mask, finish->fresnel);
    mask_set(&s->two_sided, mask, finish->two_sided);
    s->has |= finish->has;
    s->filled = NULL;
}

INLINE void surface_fill(Surface *s, const Finish *finish)
{
    if (s->filled == finish)
        return;
    s->has = 0;
    surface_set(s, mask_of(true), finish);
    s->filled = finish;
}

OUTLINE void surface_paint(Surface *s, Mask mask, const Finish *finish, const Mapping *mapping)
{
    for (int i = 0; i < COAT_COUNT; i++)
        if (finish->coats[i].pattern)
            vec3_set(&s->coats[i], mask, pattern_color(finish->coats[i].pattern, mask, mapping));
}

/* Neighbouring packets mostly share one material, which then is not loaded again. */
INLINE void surface_find(const Geometry *geometry, const Finish *finishes, Mask found,
                         const Hit *hit, const Contact *contact, Surface *s)
{
    bool is_first = true;
    for (Mask left = found; mask_any(left); is_first = false) {
        int32_t index;
        Mask mask = take_alike(&left, contact->finish, &index);
        const Finish *finish = &finishes[index];
        if (is_first)
            surface_fill(s, finish);
        else
            surface_set(s, mask, finish);
        if (finish->has & HAS_PATTERN) {
            Mapping mapping;
            mapping_find(geometry, mask, hit, contact, finish->has & HAS_IMAGE, &mapping);
            surface_paint(s, mask, finish, &mapping);
        }
    }
    s->albedo = vec3_mul(s->kd, s->od);
}

/* The passes that show facts about the first hit, not light. */
#pragma once

#include "renderer/integrators/direct.h"

/* Depth along the camera's forward axis. */
INLINE Lanes depth_of(const View *view, Ray ray, Lanes distance)
{
    Vec3 forward = vec3_of(view->forward);
    return vec3_dot(vec3_sub(ray.origin, vec3_of(view->position)), forward) +
           distance * vec3_dot(ray.direction, forward);
}

/* Floats hold z itself. Bytes hold d/(d + z), with d the distance to look_at: white at the camera,
 * mid-grey at look_at, black at infinity. */
INLINE Color depth_color(const Tracer *t)
{
    const View *view = &t->world->view;
    Lanes z = depth_of(view, t->si.ray, t->si.hit.distance);
    return vec3_all(t->world->layout.bytes == 4 ? z
                                                : view->look_distance / (view->look_distance + z));
}

/* An odd factor, so that no two primitives share a colour and none is black. */
INLINE Color object_color(Ints primitive)
{
    Ints rgb = (Ints)((Words)(primitive + 1) * 0xD9537Fu);
    return vec3_scale((Color){lanes_from_ints(rgb >> 16 & 255), lanes_from_ints(rgb >> 8 & 255),
                              lanes_from_ints(rgb & 255)},
                      lanes_of(1.0f / 255));
}

/* The mean of T over the lights, where a light behind the surface counts as 0. */
INLINE Color shadow_color(Tracer *t)
{
    const Interaction *si = &t->si;
    size_t lamps = t->world->scene->lights.count;
    Sources sources;
    Color sum = lamps ? vec3_zero() : vec3_one();
    for (const Lamp *lamp = t->world->lamps; lamp < t->world->lamps + lamps; lamp++) {
        for (uint32_t i = 0; i < lamp->samples && tracer_spend(t, mask_of(false)); i++) {
            Vec3 source = lamp_source(t, lamp, i, lamp->samples, &sources);
            Vec3 l = lamp_bearing(lamp, source, si->sp.point).l;
            Mask facing = si->found & lanes_positive(vec3_dot(si->n, l));
            Visibility visibility = lamp_visibility(t, lamp, facing, source);
            sum = vec3_mul_add(visibility_color(&visibility),
                               lanes_of(1 / ((float)lamps * (float)lamp->samples)), sum);
        }
    }
    return sum;
}

INLINE Color data_color(Tracer *t)
{
    static const Occlusion usual = {.samples = OCCLUSION_SAMPLES};
    const Occlusion *occlusion = t->settings->ambient_occlusion;
    const Interaction *si = &t->si;
    switch (t->settings->pass) {
    case PASS_NORMAL:
        if (FAULTY && MAKES(NORMALS_ABSOLUTE | NORMALS_UNSCALED))
            return mistaken_normal_color(t);
        return vec3_mul_add(si->n, lanes_of(0.5f), vec3_all(lanes_of(0.5f)));
    case PASS_DEPTH:
        return depth_color(t);
    case PASS_ALBEDO:
        return si->surface.albedo;
    case PASS_OBJECT:
        return object_color(si->hit.primitive);
    case PASS_SHADOW:
        return shadow_color(t);
    default:
        return vec3_all(shadow_openness(t, si->found, occlusion ? occlusion : &usual));
    }
}

/* A miss is black, except that nothing shades or occludes it. */
NOINLINE void data_shade(Tracer *t, Batch *batch, int packet, int level, RayQueues *queues)
{
    (void)queues;
    Color color = t->settings->pass == PASS_SHADOW || t->settings->pass == PASS_OCCLUSION
                      ? vec3_one()
                      : vec3_zero();
    if (FAULTY && MAKES(NORMALS_ON_BACKGROUND) && t->settings->pass == PASS_NORMAL)
        color = vec3_of(t->world->background);
    if (interaction_find(t, batch, packet, level))
        vec3_set(&color, t->si.found, data_color(t));
    columns_store(&batch->color, packet, color);
}

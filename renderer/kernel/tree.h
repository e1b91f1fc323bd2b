/* A batch's whole ray trees, level by level, for any integrator. */
#pragma once

#include "renderer/integrators/data.h"
#include "renderer/integrators/path.h"
#include "renderer/integrators/whitted.h"
#include "renderer/lighting/fog.h"

typedef void Shader(Tracer *t, Batch *batch, int packet, int level, RayQueues *queues);

/* A recording shows the light, even if the image shows data. */
INLINE bool tracer_shows_data(const Tracer *t)
{
    return !RECORDING && pass_is_data(t->settings->pass);
}

INLINE Shader *shader_of(const Tracer *t)
{
#define ROW(number, NAME, name) [number] = name##_shade,
    static Shader *const shaders[] = {INTEGRATORS(ROW)};
#undef ROW
    return tracer_shows_data(t) ? data_shade : shaders[t->settings->integrator];
}

/* Finds the hits of `count` packets, which become t->tile. A recording takes no short cuts, so
 * that it can be checked against a render; scattered pixels and wrong shadow rays allow none. */
NOINLINE void tile_trace(Tracer *t, const Batch *batch, int first, int count)
{
    const Geometry *geometry = &t->world->geometry;
    bool is_listed = !RECORDING && !(FAULTY && t->sightings);
    Scope scope = {is_listed ? &t->tile.sights : NULL, MEETS_SIGHT, false};
    if (is_listed)
        tile_shortlist(geometry, batch, first, count, &t->tile.sights);
    for (int i = 0; i < count && tracer_spend(t, batch_active(batch, first + i)); i++) {
        Ray ray = batch_ray(batch, first + i);
        geometry_nearest(geometry, &ray, batch_active(batch, first + i), lanes_of(0),
                         lanes_of(INFINITY), scope, &t->tile.hits[i]);
    }
    t->tile.is_enclosed =
        !(RECORDING + FAULTY) && t->settings->shadows && t->world->scene->lights.count;
    if (!t->tile.is_enclosed)
        return;
    Cloud points = cloud_empty();
    Lanes farthest = lanes_of(0);
    for (int i = 0; i < count; i++) {
        const Hit *hit = &t->tile.hits[i];
        cloud_add(&points, hit_found(hit), ray_at(batch_ray(batch, first + i), hit->distance));
        farthest = lanes_max(farthest, lanes_mask(hit_found(hit), hit->distance));
    }
    tile_enclose(&t->tile, &points, lanes_largest(farthest)[0]);
}

NOINLINE void trace_batch(Tracer *t, Batch *batch, int level)
{
    Shader *shade = shader_of(t);
    RayQueues *queues = &t->queues[level - 1];
    Batch *children[] = {&queues->reflected, &queues->refracted};
    queues->reflected.count = queues->refracted.count = 0;
    if (RECORDING)
        record_ray(t->recorder, level, first_of(columns_load(&batch->origin, 0)),
                   first_of(columns_load(&batch->direction, 0)));

    for (int packet = 0, left; (left = batch_packets(batch) - packet) > 0; packet++) {
        if (packet % TILE_PACKETS == 0)
            tile_trace(t, batch, packet, left < TILE_PACKETS ? left : TILE_PACKETS);
        if (t->stopped)
            return;
        shade(t, batch, packet, level, queues);
    }
    for (size_t i = 0; i < COUNT_OF(children); i++) {
        if (children[i]->count == 0 || t->stopped)
            continue;
        trace_batch(t, children[i], level + 1);
        batch_add_to_parents(children[i], batch);
    }
    if (t->settings->clamp_rays && !tracer_shows_data(t))
        for (int packet = 0; packet < batch_packets(batch); packet++)
            columns_store(&batch->color, packet,
                          vec3_clamp(columns_load(&batch->color, packet), 0, 1));

    if (RECORDING)
        record_ray_end(t->recorder, first_of(columns_load(&batch->color, 0)));
}

INLINE Mask camera_hit(const Tracer *t, int packet)
{
    return lanes_are_finite(t->distance.packets[packet]);
}

/* A traced camera ray's colour, through the fog. The fog's own colour counts as emission. */
INLINE Color camera_color(const Tracer *t, int packet)
{
    const Fog *fog = t->world->scene->fog;
    Color color = columns_load(&t->camera.color, packet);
    if (!fog || tracer_shows_data(t))
        return color;
    Lanes z = t->distance.packets[packet];
    if (tracer_is_at_camera(t, 1))
        z = depth_of(&t->world->view, batch_ray(&t->camera, packet), z);
    Lanes s = fog_scale(fog, z);
    bool glows = t->settings->pass == PASS_DIRECT || whitted_wants(t, 1, PASS_EMISSION);
    if (RECORDING && is_first_set(camera_hit(t, packet)))
        record_fog(t->recorder, z[0], s[0]);
    return vec3_select(camera_hit(t, packet),
                       fog_blend(color, vec3_of(float3_of_rgb(fog->color, glows)), s), color);
}

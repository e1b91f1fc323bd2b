/* One thread's state while it traces, and the steps that every integrator shares. */
#pragma once

#include "renderer/base/sampling.h"
#include "renderer/image/film.h"
#include "renderer/integrators/kind.h"
#include "renderer/kernel/kernel.h"
#include "renderer/kernel/tile.h"
#include "renderer/lighting/surface.h"

/* Every `if (RECORDING)` vanishes from the ordinary builds. A recording traces one ray, in lane 0.
 */
#ifndef RECORDING
#define RECORDING 0
#endif

/* What each random number is for; mixed into a ray's key. A lamp adds its index to the last. */
enum {
    KEY_PIXEL,
    KEY_LENS,
    KEY_OCCLUSION,
    KEY_EMITTER,
    KEY_EMITTER_POINT,
    KEY_LOBE,
    KEY_DIRECTION,
    KEY_REFLECTED,
    KEY_REFRACTED,
    KEY_LAMP,
};

/* A surface interaction: a packet's rays where they hit. */
typedef struct {
    Ray ray;
    Hit hit;
    SurfacePoint sp;
    Surface surface;
    Mask found, front;
    Vec3 n, v;   /* N and V of the equations */
    Vec3 facing; /* the shading normal on the ray's side, whatever two_sided says */
    /* Where new rays start: on the ray's side of the surface, on the other, and on N's. */
    Vec3 above, below, lit;
    bool is_in_tile;  /* whether every `lit` is, so that the shadow candidates hold for it */
    PlaneSides sides; /* of `lit` */
    Words key;
    int level;

    /* Only with FAULTY. */
    Mask blocked, reached; /* from any light so far; by any */
    Lanes lights_reached;
    Sighting *sightings; /* NULL, or one for each lane */
} Interaction;

/* The children of one level's batch. The shadow candidates follow the last of these. */
typedef struct {
    _Alignas(ShadowCandidates) Batch reflected, refracted;
} RayQueues;

typedef struct {
    const World *world;
    const RenderSettings *settings;
    const IntegratorKind *integrator;
    const Runner *runner;
    uint64_t rays;
    int patience, casts_left; /* packets between two questions to the runner */
    bool stopped;
    uint32_t sample; /* which of the pixels' samples is being traced */
    Recorder *recorder;
    const Probe *probe;
    Sighting *sightings; /* with FAULTY: NULL, or one for each camera ray */

    Interaction si, sampled; /* the packet being shaded, and the emitters that it samples */
    Tile tile;
    ShadowCandidates *candidates; /* one for each lamp */
    Exposure exposures[BATCH_PACKETS];
    Column distance; /* of the camera rays' hits; infinite for a miss */
    Batch camera;
    RayQueues queues[]; /* one for each level */
} Tracer;

/* Counts a packet that is about to be cast. False once the work should be dropped. */
INLINE bool tracer_spend(Tracer *t, Mask mask)
{
    t->rays += (uint64_t)mask_count(mask);
    if (--t->casts_left < 0) {
        t->casts_left = t->patience;
        t->stopped |= !runner_keep_going(t->runner);
    }
    return !t->stopped;
}

INLINE void interaction_find_surface(const World *world, Interaction *si)
{
    surface_point_find(&world->geometry, si->found, &si->ray, &si->hit, &si->sp);
    surface_find(&world->geometry, world->materials, si->found, &si->hit, &si->sp, &si->surface);
}

/* `above` steps back along the ray, which came through empty space, so that in a corner it is never
 * behind the next wall. Only a grazing ray needs a lift along the normal as well. */
INLINE Vec3 point_above(const Interaction *si, Vec3 out)
{
    const SurfacePoint *sp = &si->sp;
    Vec3 d = si->ray.direction;
    Lanes cosine = -vec3_dot(d, out);
    Lanes back = sp->error / lanes_max(cosine, lanes_of(0.25f)) + ROUNDING * si->hit.distance;
    Lanes lift = lanes_above_zero(sp->error - back * cosine);
    return vec3_add(sp->point, vec3_sub(vec3_scale(out, lift), vec3_scale(d, back)));
}

INLINE void interaction_orient(Interaction *si)
{
    const SurfacePoint *sp = &si->sp;
    Vec3 d = si->ray.direction;
    si->front = lanes_negative(vec3_dot(d, sp->geometric));
    Vec3 out = vec3_flip(~si->front, sp->geometric);
    Mask turned = lanes_negative(vec3_dot(sp->normal, out));
    Mask faces_away = turned & ~si->surface.two_sided;
    si->facing = vec3_flip(turned, sp->normal);
    si->n = vec3_flip(faces_away, si->facing);
    si->v = vec3_negate(d);
    si->above = point_above(si, out);
    si->below = vec3_mul_add(out, -sp->error, sp->point);
    si->lit = vec3_select(faces_away, si->below, si->above);
}

/* A point, normal and material that belong to no object. */
NOINLINE void interaction_from_probe(Interaction *si, const Probe *probe)
{
    Vec3 point = vec3_of(probe->point);
    si->hit = (Hit){vec3_length(vec3_sub(point, si->ray.origin)), ints_of(-1), ints_of(0)};
    si->sp.gouraud = mask_of(false);
    surface_point_set(&si->sp, si->found, point, vec3_of(probe->normal),
                      ROUNDING * vec3_largest(vec3_abs(point)));
    surface_fill(&si->surface, probe->material);
    surface_add_textures(&si->surface, si->found, probe->material,
                         &(Mapping){.point = vec3_add(point, vec3_of(probe->origin_of_world))});
    si->surface.albedo = vec3_mul(si->surface.kd, si->surface.od);
}

INLINE bool tracer_probes(const Tracer *t, int level)
{
    return RECORDING && t->probe && level == 1;
}

/* A ray that someone asks about has nothing to do with the camera. */
INLINE bool tracer_is_at_camera(const Tracer *t, int level)
{
    return level == 1 && !(tracer_probes(t, level) && t->probe->type == PROBE_RAY);
}

/* V at a point of the hit's surface, which for Gouraud shading is a vertex. */
INLINE Vec3 view_from(const Tracer *t, Vec3 point, bool is_vertex)
{
    const Interaction *si = &t->si;
    const View *view = &t->world->view;
    if (tracer_probes(t, si->level) && t->probe->has_eye)
        return vec3_unit(vec3_sub(vec3_of(t->probe->eye), point));
    if (tracer_is_at_camera(t, si->level) && !t->settings->local_viewer &&
        !t->integrator->is_physical)
        return vec3_negate(vec3_of(view->forward));
    if (!is_vertex || (tracer_is_at_camera(t, si->level) && view->is_orthographic))
        return vec3_negate(si->ray.direction);
    return vec3_unit(vec3_sub(si->ray.origin, point));
}

/* In mistakes/formulas.h. */
NOINLINE void sightings_begin(Tracer *t, int packet);
NOINLINE void mistake_interaction(Tracer *t);

/* Makes t->si of one of the tile's packets; false if nothing was hit. */
NOINLINE bool interaction_find(Tracer *t, const Batch *batch, int packet, int level)
{
    const World *world = t->world;
    Interaction *si = &t->si;
    si->ray = batch_ray(batch, packet);
    si->key = (Words)batch->key.packets[packet];
    si->level = level;
    bool is_bare = tracer_probes(t, level) && t->probe->type == PROBE_SURFACE;
    if (is_bare) {
        si->found = batch_active(batch, packet);
        interaction_from_probe(si, t->probe);
    } else {
        si->hit = t->tile.hits[packet % TILE_PACKETS];
        si->found = hit_found(&si->hit);
    }
    if (level == 1)
        t->distance.packets[packet] = si->hit.distance;
    if (FAULTY)
        sightings_begin(t, packet);
    if (!mask_any(si->found))
        return false;
    if (!is_bare)
        interaction_find_surface(world, si);
    interaction_orient(si);
    si->v = view_from(t, si->sp.point, false);
    if (FAULTY)
        mistake_interaction(t);
    si->is_in_tile =
        t->tile.is_enclosed && !mask_any(si->found & ~extent_holds(&t->tile.points, si->lit));
    if (si->is_in_tile)
        si->sides = plane_sides_of_points(&world->geometry, si->found, si->lit);
    return true;
}

INLINE Float3 first_of(Vec3 v)
{
    return vec3_lane(&v, 0);
}

INLINE bool is_first_set(Mask mask)
{
    return mask_bits(mask) & 1;
}

NOINLINE void record_interaction(const Tracer *t, const Color *transmittance)
{
    const Interaction *si = &t->si;
    const Surface *s = &si->surface;
    int32_t primitive = si->hit.primitive[0];
    HitRecord hit = {
        .primitive = primitive,
        .material = primitive < 0 ? t->probe->material : &t->world->materials[si->sp.material[0]],
        .distance = si->hit.distance[0],
        .point = first_of(si->sp.point),
        .normal = first_of(si->n),
        .view = first_of(si->v),
        .is_front = is_first_set(si->front),
        .is_gouraud = is_first_set(si->sp.gouraud),
        .od = first_of(s->od),
        .ka = first_of(s->ka),
        .kd = first_of(s->kd),
        .ks = first_of(s->ks),
        .transmittance = first_of(*transmittance),
    };
    record_hit(t->recorder, &hit);
}

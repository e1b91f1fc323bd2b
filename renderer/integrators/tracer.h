/* One thread's state while it traces, and the steps that every integrator shares. */
#pragma once

#include "renderer/base/sampling.h"
#include "renderer/image/film.h"
#include "renderer/integrators/kernel.h"
#include "renderer/integrators/tile.h"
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

/* A packet's rays where they hit. */
typedef struct {
    Ray ray;
    Hit hit;
    Contact contact;
    Surface surface;
    Mask found, front;
    Vec3 n, v;   /* N and V of the equations */
    Vec3 facing; /* the shading normal on the ray's side, whatever two_sided says */
    /* Where new rays start: on the ray's side of the surface, on the other, and on N's. */
    Vec3 above, below, lit;
    bool is_in_tile;  /* whether every `lit` is, so that the tile's passages hold for it */
    PlaneSides sides; /* of `lit` */
    Words key;
    int level;

    /* Only with FAULTY. */
    Mask blocked, reached; /* from any light so far; by any */
    Lanes lights_reached;
    Sighting *sightings; /* NULL, or one for each lane */
} Site;

/* The children of one level's batch. The workspace's passages follow the last of these. */
typedef struct {
    _Alignas(Passage) Batch reflected, refracted;
} Brood;

typedef struct {
    const World *world;
    const RenderSettings *settings;
    const Runner *runner;
    uint64_t rays;
    int patience, casts_left; /* packets between two questions to the runner */
    bool stopped;
    uint32_t sample; /* which of the pixels' samples is being traced */
    Recorder *recorder;
    const Probe *probe;
    Sighting *sightings; /* with FAULTY: NULL, or one for each camera ray */

    Site site, aimed; /* the packet being shaded, and the emitters that it aims at */
    Tile tile;
    Passage *passages; /* one for each lamp */
    Exposure exposures[BATCH_PACKETS];
    Column distance; /* of the camera rays' hits; infinite for a miss */
    Batch camera;
    Brood broods[]; /* one for each level */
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

INLINE void site_find_surface(const World *world, Site *site)
{
    contact_find(&world->geometry, site->found, &site->ray, &site->hit, &site->contact);
    surface_find(&world->geometry, world->finishes, site->found, &site->hit, &site->contact,
                 &site->surface);
}

/* `above` steps back along the ray, which came through empty space, so that in a corner it is never
 * behind the next wall. Only a grazing ray needs a lift along the normal as well. */
INLINE Vec3 point_above(const Site *site, Vec3 out)
{
    const Contact *contact = &site->contact;
    Vec3 d = site->ray.direction;
    Lanes cosine = -vec3_dot(d, out);
    Lanes back =
        contact->error / lanes_max(cosine, lanes_of(0.25f)) + ROUNDING * site->hit.distance;
    Lanes lift = lanes_above_zero(contact->error - back * cosine);
    return vec3_add(contact->point, vec3_sub(vec3_scale(out, lift), vec3_scale(d, back)));
}

INLINE void site_orient(Site *site)
{
    const Contact *contact = &site->contact;
    Vec3 d = site->ray.direction;
    site->front = lanes_negative(vec3_dot(d, contact->geometric));
    Vec3 out = vec3_flip(~site->front, contact->geometric);
    Mask turned = lanes_negative(vec3_dot(contact->normal, out));
    Mask faces_away = turned & ~site->surface.two_sided;
    site->facing = vec3_flip(turned, contact->normal);
    site->n = vec3_flip(faces_away, site->facing);
    site->v = vec3_negate(d);
    site->above = point_above(site, out);
    site->below = vec3_step(contact->point, out, -contact->error);
    site->lit = vec3_select(faces_away, site->below, site->above);
}

/* A point, normal and material that belong to no object. */
OUTLINE void site_from_probe(Site *site, const Probe *probe)
{
    Vec3 point = vec3_of(probe->point);
    site->hit = (Hit){vec3_length(vec3_sub(point, site->ray.origin)), ints_of(-1), ints_of(0)};
    site->contact.gouraud = mask_of(false);
    contact_set(&site->contact, site->found, point, vec3_of(probe->normal),
                ROUNDING * vec3_largest(vec3_abs(point)));
    surface_fill(&site->surface, probe->finish);
    surface_paint(&site->surface, site->found, probe->finish,
                  &(Mapping){.point = vec3_add(point, vec3_of(probe->origin_of_world))});
    site->surface.albedo = vec3_mul(site->surface.kd, site->surface.od);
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
INLINE Vec3 site_view_from(const Tracer *t, Vec3 point, bool is_vertex)
{
    const Site *site = &t->site;
    const View *view = &t->world->view;
    if (tracer_probes(t, site->level) && t->probe->has_eye)
        return vec3_unit(vec3_sub(vec3_of(t->probe->eye), point));
    if (tracer_is_at_camera(t, site->level) && !t->settings->local_viewer &&
        t->settings->integrator == INTEGRATOR_WHITTED)
        return vec3_negate(vec3_of(view->forward));
    if (!is_vertex || (tracer_is_at_camera(t, site->level) && view->is_orthographic))
        return vec3_negate(site->ray.direction);
    return vec3_unit(vec3_sub(site->ray.origin, point));
}

/* In mistakes/formulas.h. */
OUTLINE void sightings_begin(Tracer *t, int packet);
OUTLINE void mistake_site(Tracer *t);

/* Makes t->site of one of the tile's packets; false if nothing was hit. */
OUTLINE bool site_find(Tracer *t, const Batch *batch, int packet, int level)
{
    const World *world = t->world;
    Site *site = &t->site;
    site->ray = batch_ray(batch, packet);
    site->key = (Words)batch->key.packets[packet];
    site->level = level;
    bool is_bare = tracer_probes(t, level) && t->probe->type == PROBE_SURFACE;
    if (is_bare) {
        site->found = batch_active(batch, packet);
        site_from_probe(site, t->probe);
    } else {
        site->hit = t->tile.hits[packet % TILE_PACKETS];
        site->found = hit_found(&site->hit);
    }
    if (level == 1)
        t->distance.packets[packet] = site->hit.distance;
    if (FAULTY)
        sightings_begin(t, packet);
    if (!mask_any(site->found))
        return false;
    if (!is_bare)
        site_find_surface(world, site);
    site_orient(site);
    site->v = site_view_from(t, site->contact.point, false);
    if (FAULTY)
        mistake_site(t);
    site->is_in_tile =
        t->tile.is_enclosed && !mask_any(site->found & ~extent_holds(&t->tile.points, site->lit));
    if (site->is_in_tile)
        site->sides = plane_sides_of_points(&world->geometry, site->found, site->lit);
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

OUTLINE void record_site(const Tracer *t, const Color *transmittance)
{
    const Site *site = &t->site;
    const Surface *s = &site->surface;
    int32_t primitive = site->hit.primitive[0];
    HitRecord hit = {
        .primitive = primitive,
        .finish = primitive < 0 ? t->probe->finish : &t->world->finishes[site->contact.finish[0]],
        .distance = site->hit.distance[0],
        .point = first_of(site->contact.point),
        .normal = first_of(site->n),
        .view = first_of(site->v),
        .is_front = is_first_set(site->front),
        .is_gouraud = is_first_set(site->contact.gouraud),
        .od = first_of(s->od),
        .ka = first_of(s->ka),
        .kd = first_of(s->kd),
        .ks = first_of(s->ks),
        .transmittance = first_of(*transmittance),
    };
    record_hit(t->recorder, &hit);
}

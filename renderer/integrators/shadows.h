/* What gets through to a point: from a lamp (T), and from all around (A). */
#pragma once

#include "renderer/kernel/tracer.h"
#include "renderer/lights/dispatch.h"

/* Multiplies by kt at each see-through surface, in order of distance so that rounding is too. */
NOINLINE void shadow_tint(Tracer *t, const Ray *ray, Mask going, Lanes far, Scope scope,
                          Color *light)
{
    const World *world = t->world;
    for (Lanes near = lanes_of(0); mask_any(going) && tracer_spend(t, going);) {
        Hit hit;
        geometry_nearest(&world->geometry, ray, going, near, far, scope, &hit);
        going = hit_found(&hit);
        for (Mask left = going; mask_any(left);) {
            int32_t id;
            Mask mask = take_alike(&left, hit.primitive, &id);
            const CompiledMaterial *material =
                &world->materials[world->geometry.primitives[id].material];
            vec3_set(light, mask, vec3_mul(*light, vec3_of(material->kt)));
        }
        /* Two triangles met at their shared edge are one surface. */
        near = hit.distance * (1 + ROUNDING);
    }
}

typedef struct {
    Ray ray;
    Lanes far;
} Segment;

/* From just off the surface to just short of the lamp, which may lie on a wall or a ceiling. */
INLINE Segment shadow_ray(const Interaction *si, const Lamp *lamp, Vec3 source)
{
    Bearing to = lamp_bearing(lamp, source, si->lit);
    return (Segment){{si->lit, to.l},
                     to.distance * (1 - 64 * ROUNDING) -
                         ROUNDING * vec3_largest(vec3_abs(si->lit))};
}

/* What may shadow the hit from a lamp. */
INLINE Scope shadow_scope(Tracer *t, const Lamp *lamp)
{
    if (!t->si.is_in_tile)
        return scope_of(MEETS_OPAQUE);
    ShadowCandidates *candidates = &t->candidates[lamp - t->world->lamps];
    if (candidates->tile != t->tile.serial)
        shadow_candidates_find(candidates, &t->tile, &t->world->geometry, lamp);
    return shadow_candidates_scope(candidates, t->si.sides);
}

/* T: 0 outside `reached`, and inside it 1, or `tint` if anything in the scene tints light. */
typedef struct {
    Mask reached;
    bool is_tinted;
    Color tint;
} Visibility;

INLINE Color visibility_color(const Visibility *v)
{
    return vec3_mask(v->reached, v->is_tinted ? v->tint : vec3_one());
}

/* For the lanes whose way nothing opaque blocks. */
INLINE Visibility shadow_through_glass(Tracer *t, Mask clear, const Segment *way, Scope scope)
{
    if (!(t->world->geometry.meets & MEETS_TINTED))
        return (Visibility){.reached = clear};
    Color tint = vec3_one();
    scope.meets = MEETS_TINTED;
    shadow_tint(t, &way->ray, clear, way->far, scope, &tint);
    return (Visibility){clear & vec3_positive(tint), true, tint};
}

/* From one point of a lamp, for the lanes in the mask. */
INLINE Visibility shadow_visibility(Tracer *t, Mask mask, const Lamp *lamp, Vec3 source)
{
    Scope scope = shadow_scope(t, lamp);
    if (!tracer_spend(t, mask) || scope_is_empty(scope))
        return (Visibility){.reached = mask};
    Segment way = shadow_ray(&t->si, lamp, source);
    mask = geometry_clear(&t->world->geometry, &way.ray, mask, way.far, scope);
    return shadow_through_glass(t, mask, &way, scope);
}

INLINE bool lamp_is_shadowed(const Tracer *t, const Lamp *lamp)
{
    return lamp->has_shadows && t->settings->shadows;
}

/* For a recording: the nearest primitive that blocks the light, else the nearest that tints it. */
INLINE int32_t shadow_blocker(const Tracer *t, Segment way)
{
    Hit hit = {.primitive = ints_of(-1)};
    for (unsigned meets = MEETS_OPAQUE; meets <= MEETS_TINTED && hit.primitive[0] < 0; meets *= 2)
        geometry_nearest(&t->world->geometry, &way.ray, t->si.found, lanes_of(0), way.far,
                         scope_of(meets), &hit);
    return hit.primitive[0];
}

/* A: the cosine-weighted share of the hemisphere about N that is open. */
NOINLINE Lanes shadow_openness(Tracer *t, Mask mask, const Occlusion *settings)
{
    const Interaction *si = &t->si;
    uint32_t count = (uint32_t)settings->samples;
    Lanes far = lanes_of(settings->distance > 0 ? (float)settings->distance : INFINITY);
    Lanes open = lanes_of(0);
    Frame frame = frame_about(si->n);
    Vec3 face = vec3_flip(lanes_negative(vec3_dot(si->sp.geometric, si->n)), si->sp.geometric);
    Words key = key_mix(si->key, KEY_OCCLUSION);
    for (uint32_t i = 0; i < count && tracer_spend(t, mask); i++) {
        /* About a smooth normal, some directions enter the hit's own face; they are turned out. */
        Vec3 way = frame_to_world(frame, sample_cosine(sample_square(key, t->sample * count + i)));
        Ray ray = {si->lit, vec3_mul_add(face, 2 * lanes_above_zero(-vec3_dot(way, face)), way)};
        open +=
            lanes_mask(geometry_clear(&t->world->geometry, &ray, mask, far, scope_of(MEETS_SHADOW)),
                       lanes_of(1));
    }
    return lanes_select(mask, open / (float)count, lanes_of(1));
}

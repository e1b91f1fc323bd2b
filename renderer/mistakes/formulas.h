/* The wrong formulas of faults.h. The kernel calls each function from one place, under
 * `if (FAULTY)`, just after it has worked out the right value. */
#pragma once

#include "renderer/bsdfs/dispatch.h"
#include "renderer/integrators/shadows.h"

#define MAKES(mistakes) (t->world->faults.formulas & (mistakes))

INLINE bool is_faulty_level(const Tracer *t)
{
    return t->world->faults.level == 0 || t->world->faults.level == t->si.level;
}

INLINE unsigned lamp_bit(const Tracer *t, const Lamp *lamp)
{
    return (unsigned)(lamp->light - t->world->scene->lights.items) % 32;
}

NOINLINE void sightings_begin(Tracer *t, int packet)
{
    Interaction *si = &t->si;
    si->sightings = t->sightings && si->level == 1 ? t->sightings + packet * LANE_COUNT : NULL;
    for (int lane = 0; si->sightings && lane < LANE_COUNT; lane++)
        si->sightings[lane] = (Sighting){.primitive = si->hit.primitive[lane]};
}

INLINE void sightings_describe(const Tracer *t)
{
    const Interaction *si = &t->si;
    for (int lane = 0; si->sightings && lane < LANE_COUNT; lane++) {
        Sighting *sighting = &si->sightings[lane];
        if (sighting->primitive < 0)
            continue;
        const CompiledMaterial *material = &t->world->materials[si->sp.material[lane]];
        sighting->is_textured = material->has & HAS_TEXTURE;
        sighting->spawns_rays = material->has & (HAS_REFLECT | HAS_TRANSMIT);
    }
}

/* Students do not turn a wrong normal to face the ray. */
NOINLINE void mistake_normal(Tracer *t)
{
    Interaction *si = &t->si;
    Vec3 n = si->sp.normal;
    for (Mask left = si->found; mask_any(left);) {
        int32_t id;
        Mask mask = take_alike(&left, si->hit.primitive, &id);
        const NormalMap *map = &t->world->faults.normals[id];
        Vec3 first = vec3_add(affine_direction(&map->of_normal, si->sp.normal),
                              affine_point(&map->of_point, si->sp.point));
        vec3_set(&n, mask, affine_direction(&map->then, vec3_unit(first)));
    }
    n = MAKES(NORMAL_NOT_UNIT) ? n : vec3_unit(n);
    si->n = vec3_flip(lanes_negative(vec3_dot(si->sp.normal, si->n)), n);
    si->facing = si->n;
}

/* Where V leads. */
INLINE Vec3 mistaken_eye(const Tracer *t)
{
    return MAKES(VIEW_FROM_CAMERA) ? vec3_of(t->world->view.position) : t->si.ray.origin;
}

NOINLINE void mistake_interaction(Tracer *t)
{
    Interaction *si = &t->si;
    sightings_describe(t);
    si->blocked = si->reached = mask_of(false);
    si->lights_reached = lanes_of(0);
    if (t->world->faults.normals)
        mistake_normal(t);
    if (MAKES(SHADOW_FROM_SURFACE))
        si->lit = ray_at(si->ray, si->hit.distance);
    if (MAKES(SHADOW_ALONG_NORMAL))
        si->lit = vec3_mul_add(si->n, lanes_of(t->world->faults.shadow_offset), si->lit);
    if (MAKES(VIEW_FROM_CAMERA) && si->level > 1)
        si->v = vec3_unit(vec3_sub(mistaken_eye(t), si->sp.point));
    if (MAKES(VIEW_REVERSED) || (MAKES(VIEW_REVERSED_LATER) && si->level > 1))
        si->v = vec3_negate(si->v);
}

/* The share of the way through the penumbra, from 0 at the cone's edge to 1. */
INLINE Lanes mistaken_penumbra(const Tracer *t, const Lamp *lamp, Vec3 l)
{
    Vec3 axis = vec3_of(lamp->direction);
    Lanes cos_psi = -vec3_dot(l, axis);
    float outer = cosf(lamp->angle), inner = cosf(fmaxf(lamp->angle - lamp->penumbra, 0));
    if (MAKES(SPOT_BY_COSINES))
        return (cos_psi - outer) / (inner - outer);
    return (lamp->angle - lanes_atan2(vec3_length(vec3_cross(l, axis)), cos_psi)) / lamp->penumbra;
}

NOINLINE void mistake_incidence(const Tracer *t, const Lamp *lamp, Incidence *in, Mask mask,
                                Mask *lit)
{
    if (MAKES(ATTENUATION_MULTIPLIES) && lamp->attenuates) {
        Lanes d = in->distance, f = lamp->constant + lamp->linear * d + lamp->quadratic * d * d;
        in->attenuation = lamp->clamps ? lanes_min(f, lanes_of(1)) : f;
    }
    if (MAKES(SPOT_BY_COSINES | SPOT_LINEAR | SPOT_BACKWARDS) && lamp->penumbra > 0) {
        Lanes x = mistaken_penumbra(t, lamp, in->l);
        Mask within = lanes_positive(x) & lanes_less(x, lanes_of(1));
        x = MAKES(SPOT_BACKWARDS) ? 1 - x : x;
        lanes_set(&in->spot, within, MAKES(SPOT_LINEAR) ? x : lanes_smoothstep(x));
    }
    in->e = vec3_scale(vec3_of(lamp->color), in->attenuation * in->spot);
    if (MAKES(LIT_FROM_BEHIND))
        *lit = mask & in->arrives;
}

INLINE Segment mistaken_shadow_ray(const Tracer *t, const Lamp *lamp, Vec3 source)
{
    Segment way = shadow_ray(&t->si, lamp, source);
    float offset = MAKES(SHADOW_ALONG_RAY) ? t->world->faults.shadow_offset : 0;
    if (MAKES(SHADOW_MOVED_ASIDE))
        way.ray.origin =
            vec3_mul_add(t->si.n, lanes_of(t->world->faults.shadow_offset), way.ray.origin);
    if (MAKES(SHADOW_AGAINST_AXIS) && lamp->type == LIGHT_SPOT)
        way.ray.direction = vec3_negate(vec3_of(lamp->direction));
    if (MAKES(SHADOW_TO_SQUARE))
        way.far *= way.far;
    if (MAKES(SHADOW_ENDLESS))
        way.far = lanes_of(INFINITY);
    if (MAKES(SHADOW_TO_HIT))
        way.far = lanes_min(way.far, t->si.hit.distance);
    return (Segment){{ray_at(way.ray, lanes_of(offset)), way.ray.direction}, way.far - offset};
}

/* The lanes whose way is clear of all but the shape or triangle that they start on. */
INLINE Mask clear_of_others(const Tracer *t, Mask going, const Segment *way)
{
    enum { MOST_CROSSINGS = 4 };
    const Geometry *geometry = &t->world->geometry;
    const Hit *own = &t->si.hit;
    Mask clear = going;
    Lanes near = lanes_of(0);
    for (int i = 0; i < MOST_CROSSINGS && mask_any(going); i++) {
        Hit hit;
        geometry_nearest(geometry, &way->ray, going, near, way->far, scope_of(MEETS_OPAQUE), &hit);
        Mask found = going & hit_found(&hit);
        going = found & ints_are(hit.primitive - own->primitive, 0);
        clear &= ~found | going;
        near = hit.distance * (1 + 8 * ROUNDING);
    }
    return clear;
}

/* Students send the ray whether or not the surface faces the light, which matters once its answer
 * is kept for the next light. */
INLINE Visibility mistaken_shadow(Tracer *t, Mask mask, const Lamp *lamp, Vec3 source)
{
    Interaction *si = &t->si;
    const Geometry *geometry = &t->world->geometry;
    Mask asked = MAKES(SHADOW_CARRIES_OVER) ? si->found : mask;
    if (!lamp_is_shadowed(t, lamp) || !mask_any(asked) || !tracer_spend(t, asked))
        return (Visibility){.reached = mask};
    Segment way = mistaken_shadow_ray(t, lamp, source);
    Mask clear = MAKES(SHADOW_SKIPS_SELF)
                     ? clear_of_others(t, asked, &way)
                     : geometry_clear(geometry, &way.ray, asked, way.far, scope_of(MEETS_OPAQUE));
    if (is_faulty_level(t) && t->world->faults.blocked >> lamp_bit(t, lamp) & 1)
        clear = mask_of(false);
    if (MAKES(SHADOW_CARRIES_OVER)) {
        si->blocked |= ~clear;
        clear = ~si->blocked;
    }
    return shadow_through_glass(t, mask & clear, &way, scope_of(MEETS_TINTED));
}

/* Stands in for shadow_visibility, and notes which lanes face the light and which it reaches. */
NOINLINE Visibility mistaken_visibility(Tracer *t, Mask facing, const Lamp *lamp, Vec3 source)
{
    Interaction *si = &t->si;
    if (float3_is_zero(lamp->color))
        return (Visibility){.reached = facing};
    Visibility visibility = mistaken_shadow(t, facing, lamp, source);
    Mask lit = visibility.reached;
    si->reached |= lit;
    si->lights_reached += lanes_mask(lit, lanes_of(1.0f / (float)lamp->samples));
    for (int lane = 0; si->sightings && lane < LANE_COUNT; lane++) {
        si->sightings[lane].facing |= (mask_bits(facing) >> lane & 1) << lamp_bit(t, lamp);
        si->sightings[lane].lit |= (mask_bits(lit) >> lane & 1) << lamp_bit(t, lamp);
    }
    return visibility;
}

/* pow(x, n) as C gives it: for a negative x, it has the sign of an odd n, and is not a number
 * unless n is whole. That last case is left as 0. */
INLINE Lanes signed_power(Lanes x, Lanes n)
{
    Lanes size = lanes_pow(lanes_abs(x), n), half = lanes_fraction(0.5f * n);
    Lanes sign = lanes_mask(lanes_equal(half, lanes_of(0)), lanes_of(1)) -
                 lanes_mask(lanes_equal(half, lanes_of(0.5f)), lanes_of(1));
    return lanes_select(lanes_negative(x), sign * size, size);
}

INLINE Lanes mistaken_cosine(const Tracer *t, const Incidence *in, Vec3 l)
{
    const Interaction *si = &t->si;
    Vec3 v = si->v;
    Lanes r_dot_v = vec3_dot(vec3_mirror(l, si->n), v);
    if (MAKES(HALFWAY_LONG_L))
        l = vec3_select(lanes_are_finite(in->distance), vec3_scale(l, in->distance), l);
    if (MAKES(HALFWAY_LONG_V))
        v = vec3_scale(v, vec3_length(vec3_sub(mistaken_eye(t), si->sp.point)));
    Vec3 h = MAKES(HALFWAY_NOT_UNIT) ? vec3_scale(vec3_add(l, v), lanes_of(0.5f)) : halfway(l, v);
    return lanes_select(si->surface.models[MODEL_PHONG], r_dot_v, vec3_dot(si->n, h));
}

#define MISTAKES_IN_TERMS                                                                        \
    (LIT_FROM_BEHIND | DIFFUSE_LONG_L | HIGHLIGHT_NEGATIVE | HIGHLIGHT_LONG_L | HALFWAY_LONG_L | \
     HALFWAY_LONG_V | HALFWAY_NOT_UNIT | NORMAL_NOT_UNIT)

/* Stands in for terms_add_direct. */
NOINLINE void mistaken_terms(const Tracer *t, Mask lit, const Lamp *lamp, const Incidence *in,
                             Color light, Color *diffuse, Color *specular)
{
    const Interaction *si = &t->si;
    const Surface *s = &si->surface;
    float length =
        lamp->type == LIGHT_DIRECTIONAL ? float_of(vector_length(lamp->light->direction)) : 1;
    Vec3 long_l = vec3_scale(in->l, lanes_of(length));
    Lanes n_dot_l = vec3_dot(si->n, MAKES(DIFFUSE_LONG_L) ? long_l : in->l);
    if (!MAKES(DIFFUSE_NEGATIVE))
        n_dot_l = MAKES(DIFFUSE_ABSOLUTE) ? lanes_abs(n_dot_l) : lanes_above_zero(n_dot_l);
    Color matte = vec3_mul(vec3_of(lamp->diffuse), vec3_scale(s->albedo, n_dot_l));
    vec3_set(diffuse, lit, vec3_add(*diffuse, vec3_mul(light, matte)));

    Lanes cosine = mistaken_cosine(t, in, MAKES(HIGHLIGHT_LONG_L) ? long_l : in->l);
    Lanes power = MAKES(HIGHLIGHT_NEGATIVE) ? signed_power(cosine, s->shininess)
                                            : lanes_pow(cosine, s->shininess);
    Color shine =
        vec3_select(s->models[MODEL_PHONG] | s->models[MODEL_BLINN], vec3_scale(s->ks, power),
                    highlight(s, lit & lanes_positive(n_dot_l), si->n, in->l, si->v));
    shine = vec3_mul(vec3_of(lamp->specular), shine);
    vec3_set(specular, lit, vec3_add(*specular, vec3_mul(light, shine)));
}

NOINLINE void mistake_reflection(const Tracer *t, SpawnedRay *child)
{
    const Interaction *si = &t->si;
    Ray *ray = &child->ray;
    Lanes offset = lanes_of(t->world->faults.reflection_offset);
    if (MAKES(REFLECTION_ALONG_NORMAL))
        ray->origin = vec3_mul_add(si->facing, offset, ray->origin);
    if (MAKES(REFLECTION_ALONG_RAY))
        ray->origin = vec3_mul_add(ray->direction, offset, ray->origin);
    if (MAKES(REFLECTION_HITS_SELF) && is_faulty_level(t))
        ray->origin = si->below;
    if (MAKES(REFLECTION_FOR_EACH_LIT))
        child->factor = vec3_scale(child->factor, si->lights_reached);
}

INLINE Color mistaken_normal_color(const Tracer *t)
{
    return MAKES(NORMALS_ABSOLUTE) ? vec3_abs(t->si.n) : t->si.n;
}

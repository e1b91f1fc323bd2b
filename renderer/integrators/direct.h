/* The sum over the scene's lights at the packet's hits:
 *
 *     Σ E·light.ambient
 *     Σ over N·L > 0 of  T·E·(light.diffuse·kd·Od·(N·L) + light.specular·S)
 */
#pragma once

#include "renderer/bsdfs/dispatch.h"
#include "renderer/integrators/shadows.h"
#include "renderer/mistakes/formulas.h"

typedef struct {
    Color ambient; /* not yet times ka·Od */
    Color diffuse, specular;
} Terms;

typedef enum {
    FOR_WHITTED,
    FOR_PATH, /* S becomes the glossy lobe, and there is no Gouraud shading */
} Purpose;

INLINE Mask incidence_lights(const Incidence *in, Vec3 n)
{
    return lanes_positive(vec3_dot(n, in->l)) & in->arrives;
}

INLINE void color_add(Color *sum, Mask mask, Color color)
{
    vec3_set(sum, mask, vec3_add(*sum, color));
}

INLINE void terms_add_ambient(Terms *sum, Mask mask, const Lamp *lamp, const Incidence *in,
                              Lanes share)
{
    if (lamp->has_ambient)
        color_add(&sum->ambient, mask, vec3_scale(vec3_mul(in->e, vec3_of(lamp->ambient)), share));
}

INLINE Color shine_for(Purpose purpose, const Surface *s, Mask lit, Vec3 n, Vec3 l, Vec3 v)
{
    return purpose == FOR_PATH ? glossy_value(s, lit, n, l, v) : highlight(s, lit, n, l, v);
}

/* One point of light, of which `light` arrives at the lanes in `lit`. */
INLINE void terms_add_direct(Terms *sum, Mask lit, const Surface *s, const Lamp *lamp, Color light,
                             Vec3 n, Vec3 l, Vec3 v, Purpose purpose)
{
    Lanes n_dot_l = vec3_dot(n, l);
    color_add(&sum->diffuse, lit,
              vec3_mul(vec3_mul(light, vec3_of(lamp->diffuse)), vec3_scale(s->albedo, n_dot_l)));
    lit &= ~s->models[MODEL_LAMBERT];
    if (!mask_any(lit))
        return;
    Color shine = shine_for(purpose, s, lit, n, l, v);
    color_add(&sum->specular, lit & vec3_positive(shine),
              vec3_mul(vec3_mul(light, vec3_of(lamp->specular)), shine));
}

/* Gouraud shading: the terms at the triangle's three vertices, interpolated, under the shadow at
 * the hit itself. */
NOINLINE void terms_add_vertices(Terms *sum, const Tracer *t, const Lamp *lamp, const Vec3 *source,
                                 const Color *visibility, float share)
{
    const Interaction *si = &t->si;
    const SurfacePoint *sp = &si->sp;
    const Lanes weights[] = {sp->weights.x, sp->weights.y, sp->weights.z};
    Mask turned = lanes_negative(vec3_dot(sp->normal, si->n));
    for (int i = 0; i < 3; i++) {
        Vec3 n = vec3_flip(turned, sp->corner_normals[i]);
        Incidence in = incidence_at(lamp, *source, sp->corners[i]);
        terms_add_ambient(sum, sp->gouraud, lamp, &in, weights[i] * share);
        terms_add_direct(sum, sp->gouraud & incidence_lights(&in, n) & vec3_positive(*visibility),
                         &si->surface, lamp,
                         vec3_scale(vec3_mul(in.e, *visibility), weights[i] * share), n, in.l,
                         view_from(t, sp->corners[i], true), FOR_WHITTED);
    }
}

INLINE Visibility lamp_visibility(Tracer *t, const Lamp *lamp, Mask mask, Vec3 source)
{
    if (FAULTY)
        return mistaken_visibility(t, mask, lamp, source);
    if (lamp_is_shadowed(t, lamp) && mask_any(mask))
        return shadow_visibility(t, mask, lamp, source);
    return (Visibility){.reached = mask};
}

/* A path shares a lamp's samples out among its pixel's, and takes one at later bounces. */
INLINE uint32_t lamp_sample_count(const Tracer *t, const Lamp *lamp, Purpose purpose)
{
    if (purpose == FOR_WHITTED)
        return lamp->samples;
    return t->si.level > 1 ? 1 : 1 + (lamp->samples - 1) / (uint32_t)t->world->scene->image.samples;
}

/* Points of a lamp are drawn several at a time, since they share their keys. */
typedef struct {
    Vec3 points[8];
} Sources;

NOINLINE void sources_draw(Sources *sources, const Tracer *t, const Lamp *lamp, uint32_t first,
                           uint32_t left)
{
    Sobol sobol = sobol_of(key_mix(t->si.key, KEY_LAMP + (uint32_t)(lamp - t->world->lamps)));
    for (uint32_t i = 0; i < left && i < COUNT_OF(sources->points); i++)
        sources->points[i] =
            vec3_add(vec3_of(lamp->position), lamp_sample(lamp, sobol_point(sobol, first + i)));
}

/* The point light that is sample `i` of `count`; they must be asked for in turn. */
INLINE Vec3 lamp_source(const Tracer *t, const Lamp *lamp, uint32_t i, uint32_t count,
                        Sources *sources)
{
    if (!lamp_has_size(lamp))
        return vec3_of(lamp->position);
    if (i % COUNT_OF(sources->points) == 0)
        sources_draw(sources, t, lamp, t->sample * count + i, count - i);
    return sources->points[i % COUNT_OF(sources->points)];
}

NOINLINE void record_lamp_sample(const Tracer *t, const Lamp *lamp, uint32_t count, Purpose purpose,
                                 const Vec3 *source, const Incidence *in, Visibility visibility,
                                 const Terms *terms)
{
    const Interaction *si = &t->si;
    const Surface *s = &si->surface;
    Vec3 n = si->n, l = in->l, v = si->v;
    LampRecord sample = {
        .l = first_of(in->l),
        .e = first_of(in->e),
        .distance = in->distance[0],
        .attenuation = in->attenuation[0],
        .spot = in->spot[0],
        .n_dot_l = vec3_dot(n, l)[0],
        .cosine = (is_first_set(s->models[MODEL_PHONG]) ? phong_cosine(n, l, v)
                                                        : blinn_cosine(n, l, v))[0],
        .highlight = first_of(shine_for(purpose, s, lanes_positive(vec3_dot(n, l)), n, l, v)),
        .visibility = first_of(visibility_color(&visibility)),
        .blocker =
            lamp_is_shadowed(t, lamp) ? shadow_blocker(t, shadow_ray(si, lamp, *source)) : -1,
        .ambient = first_of(terms->ambient),
        .diffuse = first_of(terms->diffuse),
        .specular = first_of(terms->specular),
    };
    glossy_explain(s, n, l, v, purpose == FOR_PATH, &sample.formula);
    record_lamp(t->recorder, (size_t)(lamp - t->world->lamps), count, &sample);
}

/* One of a lamp's `count` points. The shadow ray goes first: in shadow, there is no more to do. */
INLINE void terms_add_source(Terms *sum, Tracer *t, Mask mask, const Lamp *lamp, Vec3 source,
                             uint32_t count, Purpose purpose)
{
    const Interaction *si = &t->si;
    float share = 1 / (float)count;
    Mask gouraud = purpose == FOR_WHITTED ? si->sp.gouraud : mask_of(false);
    Incidence in = incidence_at(lamp, source, si->sp.point);
    Mask lit = mask & ~gouraud & incidence_lights(&in, si->n);
    if (FAULTY)
        mistake_incidence(t, lamp, &in, mask & ~gouraud, &lit);
    Visibility visibility = lamp_visibility(t, lamp, lit | gouraud, source);

    Terms alone = {0}, *terms = RECORDING ? &alone : sum;
    terms_add_ambient(terms, ~gouraud, lamp, &in, lanes_of(share));
    lit &= visibility.reached;
    Color light = vec3_scale(in.e, lanes_of(share));
    if (visibility.is_tinted)
        light = vec3_mul(light, visibility.tint);
    if (FAULTY && MAKES(MISTAKES_IN_TERMS))
        mistaken_terms(t, lit, lamp, &in, light, &terms->diffuse, &terms->specular);
    else if (mask_any(lit))
        terms_add_direct(terms, lit, &si->surface, lamp, light, si->n, in.l, si->v, purpose);
    if (mask_any(gouraud)) {
        Color through = visibility_color(&visibility);
        terms_add_vertices(terms, t, lamp, VEC3_COPY(source), &through, share);
    }
    if (RECORDING) {
        record_lamp_sample(t, lamp, count, purpose, VEC3_COPY(source), &in, visibility, &alone);
        *sum = (Terms){vec3_add(sum->ambient, alone.ambient), vec3_add(sum->diffuse, alone.diffuse),
                       vec3_add(sum->specular, alone.specular)};
    }
}

INLINE void direct_light(Tracer *t, Mask mask, Purpose purpose, Terms *sum)
{
    const World *world = t->world;
    Sources sources;
    *sum = (Terms){vec3_zero(), vec3_zero(), vec3_zero()};
    for (const Lamp *lamp = world->lamps; lamp < world->lamps + world->scene->lights.count;
         lamp++) {
        uint32_t count = lamp_sample_count(t, lamp, purpose);
        for (uint32_t i = 0; i < count && tracer_spend(t, mask_of(false)); i++)
            terms_add_source(sum, t, mask, lamp, lamp_source(t, lamp, i, count, &sources), count,
                             purpose);
    }
}

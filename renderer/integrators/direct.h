/* The sum over the scene's lights at the packet's hits:
 *
 *     Σ E·light.ambient    and    Σ over N·L > 0 of  T·E·(light.diffuse·kd·Od·(N·L) +
 * light.specular·S)
 */
#pragma once

#include "renderer/integrators/shadows.h"
#include "renderer/lighting/brdf.h"

typedef struct {
    Color ambient; /* not yet times ka·Od */
    Color diffuse, specular;
} Terms;

typedef enum {
    FOR_WHITTED,
    FOR_PATH, /* S becomes the glossy lobe, and there is no Gouraud shading */
} Purpose;

INLINE Terms terms_scale(Terms terms, Color ambient, Color direct)
{
    return (Terms){vec3_mul(terms.ambient, ambient), vec3_mul(terms.diffuse, direct),
                   vec3_mul(terms.specular, direct)};
}

INLINE Terms terms_add(Terms a, Terms b)
{
    return (Terms){vec3_add(a.ambient, b.ambient), vec3_add(a.diffuse, b.diffuse),
                   vec3_add(a.specular, b.specular)};
}

INLINE Mask incidence_lights(const Incidence *in, Vec3 n)
{
    return lanes_positive(vec3_dot(n, in->l)) & vec3_positive(in->e);
}

INLINE Color ambient_term(const Lamp *lamp, const Incidence *in)
{
    return lamp->has_ambient ? vec3_mul(in->e, vec3_of(lamp->ambient)) : vec3_zero();
}

/* One point of light, unshadowed. The direct terms are 0 outside `lit`. */
INLINE Terms terms_of(const Surface *s, const Lamp *lamp, const Incidence *in, Mask lit, Vec3 n,
                      Vec3 v, Purpose purpose)
{
    Lanes n_dot_l = vec3_dot(n, in->l);
    Color shine = highlight(s, lit, n, in->l, v);
    if (purpose == FOR_PATH)
        shine = gloss_from_highlight(s, shine, n_dot_l);
    Color diffuse = vec3_mul(vec3_of(lamp->diffuse), vec3_scale(s->albedo, n_dot_l));
    Color specular = vec3_mul(vec3_of(lamp->specular), shine);
    return (Terms){ambient_term(lamp, in), vec3_keep(lit, vec3_mul(in->e, diffuse)),
                   vec3_keep(lit & vec3_positive(shine), vec3_mul(in->e, specular))};
}

/* Gouraud shading: the terms at the triangle's three vertices, interpolated. */
OUTLINE void terms_from_vertices(const Tracer *t, const Lamp *lamp, const Vec3 *source,
                                 Terms *terms)
{
    const Site *site = &t->site;
    const Contact *contact = &site->contact;
    const Lanes weights[] = {contact->weights.x, contact->weights.y, contact->weights.z};
    Mask turned = lanes_negative(vec3_dot(contact->normal, site->n));
    *terms = (Terms){0};
    for (int i = 0; i < 3; i++) {
        Vec3 n = vec3_flip(turned, contact->corner_normals[i]);
        Incidence in = incidence_at(lamp, *source, contact->corners[i]);
        Terms corner =
            terms_of(&site->surface, lamp, &in, contact->gouraud & incidence_lights(&in, n), n,
                     site_view_from(t, contact->corners[i], true), FOR_WHITTED);
        *terms = terms_add(*terms, terms_scale(corner, vec3_all(weights[i]), vec3_all(weights[i])));
    }
}

INLINE bool lamp_is_shadowed(const Tracer *t, const Lamp *lamp)
{
    return lamp->has_shadows && t->settings->shadows;
}

INLINE Color lamp_visibility(Tracer *t, const Lamp *lamp, Mask mask, const Incidence *in)
{
    if (lamp_is_shadowed(t, lamp) && mask_any(mask))
        return shadow_transmission(t, mask, in);
    return vec3_keep(mask, vec3_one());
}

/* A path shares a lamp's samples out among its pixel's, and takes one at later bounces. */
INLINE uint32_t lamp_sample_count(const Tracer *t, const Lamp *lamp, Purpose purpose)
{
    if (purpose == FOR_WHITTED)
        return lamp->samples;
    return t->site.level > 1 ? 1
                             : 1 + (lamp->samples - 1) / (uint32_t)t->world->scene->image.samples;
}

OUTLINE void sample_lamp(const Tracer *t, const Lamp *lamp, uint32_t index, Vec3 *spread)
{
    Words key = key_mix(t->site.key, KEY_LAMP + (uint32_t)(lamp - t->world->lamps));
    *spread = lamp_spread(lamp, sample_square(key, index));
}

/* The point light that is sample `i` of `count`. */
INLINE Vec3 lamp_source(const Tracer *t, const Lamp *lamp, uint32_t i, uint32_t count)
{
    if (!lamp_has_size(lamp))
        return vec3_of(lamp->position);
    Vec3 spread;
    sample_lamp(t, lamp, t->sample * count + i, &spread);
    return vec3_add(vec3_of(lamp->position), spread);
}

OUTLINE void record_lamp_sample(const Tracer *t, const Lamp *lamp, uint32_t count,
                                const Incidence *in, const Color *visibility, const Terms *terms)
{
    const Site *site = &t->site;
    LampRecord sample = {
        .l = first_of(in->l),
        .e = first_of(in->e),
        .distance = in->distance[0],
        .attenuation = in->attenuation[0],
        .spot = in->spot[0],
        .n_dot_l = vec3_dot(site->n, in->l)[0],
        .cosine = highlight_cosine(&site->surface, site->n, in->l, site->v)[0],
        .visibility = first_of(*visibility),
        .blocker = lamp_is_shadowed(t, lamp) ? shadow_blocker(t, in) : -1,
        .ambient = first_of(terms->ambient),
        .diffuse = first_of(terms->diffuse),
        .specular = first_of(terms->specular),
    };
    record_lamp(t->recorder, (size_t)(lamp - t->world->lamps), count, &sample);
}

/* The shadow ray goes first, since in shadow there is nothing more to work out. */
INLINE Terms terms_from_source(Tracer *t, const Lamp *lamp, Vec3 source, uint32_t count, Mask mask,
                               Purpose purpose)
{
    const Site *site = &t->site;
    Incidence in = incidence_at(lamp, source, site->lit);
    Mask lit = mask & incidence_lights(&in, site->n);
    Mask gouraud = purpose == FOR_WHITTED ? site->contact.gouraud : mask_of(false);
    Color visibility = lamp_visibility(t, lamp, lit | gouraud, &in);
    lit &= vec3_positive(visibility);
    Terms terms = {.ambient = ambient_term(lamp, &in)};
    if (mask_any(lit))
        terms = terms_of(&site->surface, lamp, &in, lit, site->n, site->v, purpose);
    if (mask_any(gouraud)) {
        Terms smooth;
        terms_from_vertices(t, lamp, &(Vec3){source.x, source.y, source.z}, &smooth);
        vec3_set(&terms.ambient, gouraud, smooth.ambient);
        vec3_set(&terms.diffuse, gouraud, smooth.diffuse);
        vec3_set(&terms.specular, gouraud, smooth.specular);
    }
    Lanes share = lanes_of(1 / (float)count);
    terms = terms_scale(terms, vec3_all(share), vec3_scale(visibility, share));
    if (RECORDING)
        record_lamp_sample(t, lamp, count, &in, &visibility, &terms);
    return terms;
}

INLINE Terms direct_light(Tracer *t, Mask mask, Purpose purpose)
{
    const World *world = t->world;
    Terms sum = {0};
    for (const Lamp *lamp = world->lamps; lamp < world->lamps + world->scene->lights.count;
         lamp++) {
        uint32_t count = lamp_sample_count(t, lamp, purpose);
        for (uint32_t i = 0; i < count && tracer_spend(t, mask_of(false)); i++)
            sum = terms_add(sum, terms_from_source(t, lamp, lamp_source(t, lamp, i, count), count,
                                                   mask, purpose));
    }
    return sum;
}

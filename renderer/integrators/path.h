/* The path tracer. At each hit it takes light from the lamps, aims at one glowing object, and goes
 * on along one lobe. A glowing object can thus be found two ways, and the power heuristic (Veach,
 * 1997) weighs each by its density. */
#pragma once

#include "renderer/bsdfs/optics.h"
#include "renderer/integrators/direct.h"
#include "renderer/lights/emitter_sampling.h"

/* From this level on, a path goes on only with a chance equal to its weight. */
enum { ROULETTE_LEVEL = 3 };

/* The chances of each lobe, which add up to 1, or to 0 for a black surface. */
typedef struct {
    Lanes diffuse, glossy, reflect, refract;
} Lobes;

/* The last level whose hits are lit. One more is traced, for the emission that it finds. */
INLINE int path_depth(const Tracer *t)
{
    return t->settings->pass == PASS_DIRECT ? 1 : (int)t->settings->max_depth;
}

/* Whether the pass has light that was reflected this many times. */
INLINE bool path_wants(const Tracer *t, int reflections)
{
    return t->settings->pass != PASS_INDIRECT || reflections > 1;
}

/* a²/(a² + b²), which stays finite when `a` is huge. */
INLINE Lanes power_heuristic(Lanes a, Lanes b)
{
    Lanes ratio = b / a;
    return lanes_above_zero(1 / (1 + ratio * ratio));
}

/* The back of a one-sided surface is black, and gives off nothing. */
INLINE Mask interaction_is_open(const Interaction *si)
{
    return si->found & (si->front | si->surface.two_sided);
}

INLINE Lobes lobes_of(const Interaction *si, const Split *split)
{
    const Surface *s = &si->surface;
    Lanes n_dot_v = vec3_dot(si->n, si->v);
    /* Schlick's term lifts even a dull microfacet surface at grazing angles. */
    Lanes glossy = lanes_mask(s->phong | s->blinn, vec3_largest(s->ks)) +
                   lanes_mask(s->ggx | s->beckmann,
                              lanes_max(vec3_largest(schlick(s->ks, n_dot_v)), lanes_of(0.02f)));
    Mask open = interaction_is_open(si);
    Lobes l = {lanes_mask(open, vec3_largest(s->albedo)),
               lanes_mask(open & lanes_positive(n_dot_v), glossy), vec3_largest(split->kr),
               vec3_largest(split->kt)};
    Lanes total = l.diffuse + l.glossy + l.reflect + l.refract;
    Lanes scale = lanes_mask(lanes_positive(total), 1 / total);
    return (Lobes){l.diffuse * scale, l.glossy * scale, l.reflect * scale, l.refract * scale};
}

/* The diffuse and glossy lobes together, towards L: f·(N·L), and the density of drawing L. */
NOINLINE Lanes path_scatter(const Interaction *si, Mask mask, const Lobes *lobes, const Vec3 *l,
                            Color *f_cos)
{
    const Surface *s = &si->surface;
    *f_cos = vec3_scale(brdf_value(s, mask, si->n, *l, si->v), lanes_of(1 / PI));
    Lanes pdf = lobes->diffuse * lanes_above_zero(vec3_dot(si->n, *l)) * (1 / PI);
    Mask glossy = mask & lanes_positive(lobes->glossy);
    if (mask_any(glossy))
        pdf += lanes_mask(glossy, lobes->glossy * gloss_pdf(s, si->n, *l, si->v));
    return pdf;
}

/* The share of a hit's emission that aiming from the previous hit has not counted already. */
INLINE Lanes path_emission_weight(const Tracer *t, Lanes pdf)
{
    const Interaction *si = &t->si;
    Mask drawn = si->found & lanes_positive(pdf) & vec3_positive(si->surface.emission);
    if (si->level == 1 || !mask_any(drawn))
        return lanes_of(1);
    Lanes sampled = emitters_pdf(&t->world->emitters, &t->world->geometry, drawn, &si->ray,
                                 &si->hit, &si->sp.geometric);
    return lanes_select(drawn, power_heuristic(pdf, sampled), lanes_of(1));
}

/* Every object blocks these rays, whatever its `shadows`, as it blocks the path's own. */
INLINE Mask path_reaches(Tracer *t, Mask mask)
{
    const Interaction *sampled = &t->sampled;
    Vec3 out = vec3_flip(~sampled->front, sampled->sp.geometric);
    Vec3 way =
        vec3_sub(vec3_mul_add(out, ROUNDING * sampled->hit.distance, sampled->above), t->si.lit);
    Lanes far = vec3_length(way);
    if (!mask_any(mask) || !tracer_spend(t, mask))
        return mask_of(false);
    return geometry_clear(&t->world->geometry, &(Ray){t->si.lit, vec3_scale(way, 1 / far)}, mask,
                          far, scope_of(MEETS_SIGHT));
}

NOINLINE void path_sample_emitter(Tracer *t, Mask mask, const Lobes *lobes, Color *color)
{
    const World *world = t->world;
    const Interaction *si = &t->si;
    Interaction *sampled = &t->sampled;
    Square pick = {0}, place = sample_square(key_mix(si->key, KEY_EMITTER_POINT), t->sample);
    if (world->emitters.count > 1 || world->emitters.items->facet_count > 1)
        pick = sample_square(key_mix(si->key, KEY_EMITTER), t->sample);
    emitters_sample(&world->emitters, &world->geometry, mask, &si->lit, &pick, &place,
                    &sampled->ray, &sampled->hit);
    sampled->found = mask;
    interaction_find_surface(world, sampled);
    interaction_orient(sampled);

    Color f_cos;
    Lanes drawn = path_scatter(si, mask, lobes, &sampled->ray.direction, &f_cos);
    Lanes pdf = emitters_pdf(&world->emitters, &world->geometry, mask, &sampled->ray, &sampled->hit,
                             &sampled->sp.geometric);
    Color radiance = vec3_mask(interaction_is_open(sampled), sampled->surface.emission);
    radiance = vec3_mul(
        radiance, optics_transmittance(&sampled->surface, ~sampled->front, sampled->hit.distance));
    Lanes weight = power_heuristic(pdf, drawn);
    Color light = vec3_scale(vec3_mul(f_cos, radiance), weight / pdf);
    Mask clear = path_reaches(t, mask & lanes_positive(pdf) & vec3_positive(light));
    *color = vec3_mask(clear, light);
    if (RECORDING)
        record_emitter(t->recorder,
                       &(EmitterRecord){sampled->hit.primitive[0], first_of(sampled->ray.direction),
                                        first_of(radiance), first_of(f_cos), first_of(*color),
                                        sampled->hit.distance[0],
                                        vec3_dot(si->n, sampled->ray.direction)[0], pdf[0],
                                        weight[0]});
}

/* The lobe that each lane has drawn. */
typedef struct {
    Mask diffuse, glossy, reflect, refract;
} Choice;

/* Counted from the end, so that rounding never picks a lobe that the surface lacks. */
INLINE Choice lobes_choose(const Lobes *l, Mask found, Lanes u)
{
    Choice c;
    c.refract = found & lanes_less(u, l->refract);
    c.reflect = found & ~c.refract & lanes_less(u, l->refract + l->reflect);
    Mask rough = found & ~(c.refract | c.reflect);
    c.glossy = rough & lanes_less(u, l->refract + l->reflect + l->glossy);
    c.diffuse = rough & ~c.glossy & lanes_positive(l->diffuse);
    return c;
}

INLINE SpawnedRay path_draw(const Tracer *t, const Split *split, const Lobes *lobes,
                            const Choice *c)
{
    const Interaction *si = &t->si;
    SpawnedRay child = {
        .ray = {vec3_select(c->refract, si->below, si->above),
                vec3_select(c->refract, split->refracted, split->reflected)},
        .factor =
            vec3_mask(c->refract | c->reflect,
                      vec3_scale(vec3_select(c->refract, split->kt, split->kr),
                                 1 / lanes_select(c->refract, lobes->refract, lobes->reflect))),
        .key = key_mix(si->key, KEY_REFLECTED),
    };
    Mask rough = c->diffuse | c->glossy;
    if (!mask_any(rough))
        return child;
    Square square = sample_square(key_mix(si->key, KEY_DIRECTION), t->sample);
    Vec3 l = frame_to_world(frame_about(si->n), sample_cosine(square));
    if (mask_any(c->glossy))
        vec3_set(&l, c->glossy, gloss_sample(&si->surface, si->n, si->v, square));
    Color f_cos;
    child.pdf = lanes_mask(rough, path_scatter(si, rough, lobes, &l, &f_cos));
    vec3_set(&child.ray.direction, rough, l);
    vec3_set(&child.factor, lanes_positive(child.pdf), vec3_scale(f_cos, 1 / child.pdf));
    return child;
}

NOINLINE void record_path_branch(const Tracer *t, const Choice *c, const SpawnedRay *child,
                                 bool survives)
{
    BranchRecord branch = {.kind = is_first_set(c->refract)   ? RAY_REFRACTION
                                   : is_first_set(c->reflect) ? RAY_REFLECTION
                                   : is_first_set(c->glossy)  ? RAY_GLOSSY
                                                              : RAY_DIFFUSE,
                           .fate = survives ? BRANCH_TRACED : BRANCH_ROULETTE,
                           .factor = first_of(child->factor),
                           .weight = child->throughput[0],
                           .pdf = child->pdf[0]};
    if (branch.weight == 0)
        branch.fate = is_first_set(c->glossy) ? BRANCH_BELOW_SURFACE : BRANCH_ABSENT;
    record_branch(t->recorder, &branch);
}

INLINE void path_go_on(Tracer *t, const Split *split, const Lobes *lobes, Color transmittance,
                       const Batch *batch, int packet, Batch *children)
{
    const Interaction *si = &t->si;
    Square dice = sample_square(key_mix(si->key, KEY_LOBE), t->sample);
    Choice choice = lobes_choose(lobes, si->found, dice.u);
    SpawnedRay child = path_draw(t, split, lobes, &choice);
    child.throughput =
        batch->throughput.packets[packet] * vec3_largest(vec3_mul(child.factor, transmittance));

    Mask survives = si->found & lanes_positive(child.throughput);
    if (si->level >= ROULETTE_LEVEL) {
        Lanes probability = lanes_min(child.throughput, lanes_of(1));
        survives &= lanes_less(dice.v, probability);
        lanes_set(&child.throughput, survives, child.throughput / probability);
        vec3_set(&child.factor, survives, vec3_scale(child.factor, 1 / probability));
    }
    if (RECORDING)
        record_path_branch(t, &choice, &child, is_first_set(survives));
    child.factor = vec3_mul(child.factor, transmittance);
    batch_append(children, survives, packet, &child);
}

/* The light that reaches the hit straight from lamps and glowing objects, and leaves along the ray.
 */
INLINE Color path_direct(Tracer *t, const Lobes *lobes, Terms *terms)
{
    Mask rough = t->si.found & lanes_positive(lobes->diffuse + lobes->glossy);
    Color sampled = vec3_zero();
    if (!mask_any(rough) || !path_wants(t, t->si.level))
        return sampled;
    direct_light(t, rough, FOR_PATH, terms);
    if (t->world->emitters.count)
        path_sample_emitter(t, rough, lobes, &sampled);
    return vec3_add(vec3_add(terms->diffuse, terms->specular), sampled);
}

/* Gives a packet its own colour, and adds the rays that go on from it to the queues. */
NOINLINE void path_shade(Tracer *t, Batch *batch, int packet, int level, RayQueues *queues)
{
    const Interaction *si = &t->si;
    const Surface *s = &si->surface;
    bool glows = path_wants(t, level - 1);
    Color color = glows ? vec3_of(t->world->background) : vec3_zero();
    if (interaction_find(t, batch, packet, level)) {
        Color transmittance = optics_transmittance(s, ~si->front, si->hit.distance);
        Lanes weight = path_emission_weight(t, batch->pdf.packets[packet]);
        Color emission =
            vec3_mask(interaction_is_open(si) & mask_of(glows), vec3_scale(s->emission, weight));
        Color local = emission;
        Terms terms = {0};
        if (level <= path_depth(t)) {
            Split split = optics_split(s, si->ray.direction, si->facing, si->front);
            Lobes lobes = lobes_of(si, &split);
            local = vec3_add(local, path_direct(t, &lobes, &terms));
            path_go_on(t, &split, &lobes, transmittance, batch, packet, &queues->reflected);
        } else if (RECORDING) {
            record_branch(t->recorder, &(BranchRecord){RAY_DIFFUSE, .fate = BRANCH_TOO_DEEP});
        }
        if (RECORDING) {
            record_terms(t->recorder, &(TermsRecord){first_of(emission),
                                                     {0, 0, 0},
                                                     first_of(terms.diffuse),
                                                     first_of(terms.specular),
                                                     1,
                                                     weight[0]});
            record_interaction(t, &transmittance);
        }
        vec3_set(&color, si->found, vec3_mul(local, transmittance));
    }
    columns_store(&batch->color, packet, color);
}

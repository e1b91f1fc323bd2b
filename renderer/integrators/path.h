/* The path tracer. path_shade takes each hit through these steps:
 *
 *   1. Add the light that the surface gives off (path_emission_weight).
 *   2. Sample the lights: every lamp (direct_light), and one glowing object (path_sample_emitter).
 *   3. Sample the BSDF for the next ray, and multiply the throughput by its weight (path_go_on).
 *   4. From ROULETTE_LEVEL on, end dim paths by Russian roulette (path_go_on).
 *
 * Steps 2 and 3 can both find a glowing object. Multiple importance sampling (MIS) weighs each way
 * by its pdf, with the power heuristic (Veach, 1997), so that the light is counted once. */
#pragma once

#include "renderer/bsdfs/bsdf.h"
#include "renderer/integrators/direct.h"
#include "renderer/lights/emitter_sampling.h"

/* From this level on, a path goes on only with a probability equal to its throughput. */
enum { ROULETTE_LEVEL = 3 };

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

/* The share of a hit's emission that light sampling at the previous hit has not counted already. */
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

/* Light sampling: picks a point on a glowing object, and gives w·Le·f·(N·L)/pdf if it can be seen.
 * w is the MIS weight against finding the same point by sampling the BSDF. */
NOINLINE void path_sample_emitter(Tracer *t, Mask mask, const Bsdf *bsdf, Color *color)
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
    Lanes drawn = bsdf_eval_pdf(bsdf, mask, &sampled->ray.direction, &f_cos);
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

NOINLINE void record_path_branch(const Tracer *t, const BsdfSample *c, const SpawnedRay *child,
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

INLINE void path_go_on(Tracer *t, const Bsdf *bsdf, Color transmittance, const Batch *batch,
                       int packet, Batch *children)
{
    const Interaction *si = &t->si;
    Square dice = sample_square(key_mix(si->key, KEY_LOBE), t->sample);
    BsdfSample drawn =
        bsdf_sample(bsdf, si->found, dice.u, key_mix(si->key, KEY_DIRECTION), t->sample);
    SpawnedRay child = {.ray = {vec3_select(drawn.refract, si->below, si->above), drawn.direction},
                        .factor = drawn.weight,
                        .pdf = drawn.pdf,
                        .key = key_mix(si->key, KEY_REFLECTED)};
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
        record_path_branch(t, &drawn, &child, is_first_set(survives));
    child.factor = vec3_mul(child.factor, transmittance);
    batch_append(children, survives, packet, &child);
}

/* The light that reaches the hit straight from lamps and glowing objects, and leaves along the ray.
 */
INLINE Color path_direct(Tracer *t, const Bsdf *bsdf, Terms *terms)
{
    Mask rough = t->si.found & lanes_positive(bsdf->diffuse + bsdf->glossy);
    Color sampled = vec3_zero();
    if (!mask_any(rough) || !path_wants(t, t->si.level))
        return sampled;
    direct_light(t, rough, FOR_PATH, terms);
    if (t->world->emitters.count)
        path_sample_emitter(t, rough, bsdf, &sampled);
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
            Bsdf bsdf = bsdf_of(s, interaction_is_open(si), &si->n, &si->v, split);
            local = vec3_add(local, path_direct(t, &bsdf, &terms));
            path_go_on(t, &bsdf, transmittance, batch, packet, &queues->reflected);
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

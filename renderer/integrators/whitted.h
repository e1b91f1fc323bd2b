/* Whitted's ray tracer:
 *
 *     I = emission + ka·Od·(Ia·A + Σ E·light.ambient) + direct light
 *         + kr·I(reflected) + kt·I(refracted)
 *
 * whitted_shade takes each hit through these steps:
 *
 *   1. Sum the lights, each behind its shadow ray (direct_light).
 *   2. Add emission and the ambient term (whitted_local).
 *   3. Divide the ray by Snell and Fresnel (optics_split).
 *   4. Queue the reflected and the refracted ray, if they are worth tracing (whitted_branch).
 *
 * trace_batch then traces the queues, and adds their colours to their parents'. */
#pragma once

#include "renderer/bsdfs/optics.h"
#include "renderer/integrators/direct.h"

/* A pass keeps one of the camera ray's terms; the rays below it keep all of theirs. The background
 * counts as emission. */
INLINE bool whitted_wants(const Tracer *t, int level, Pass term)
{
    Pass pass = t->settings->pass;
    return level > 1 || pass == PASS_COLOR || pass == term || pass_is_data(pass);
}

INLINE Color whitted_keep(const Tracer *t, int level, Pass term, Color color)
{
    return whitted_wants(t, level, term) ? color : vec3_zero();
}

/* Everything but the two rays that go on. */
INLINE Color whitted_local(Tracer *t)
{
    const Interaction *si = &t->si;
    const Surface *s = &si->surface;
    int level = si->level;
    Terms terms;
    direct_light(t, si->found, FOR_WHITTED, &terms);

    Color ka_od = vec3_mul(s->ka, s->od), ia = vec3_of(t->world->ambient);
    Lanes open = lanes_of(1);
    if (t->settings->ambient_occlusion && whitted_wants(t, level, PASS_AMBIENT))
        open = shadow_openness(t, si->found & vec3_positive(vec3_mul(ka_od, ia)),
                               t->settings->ambient_occlusion);

    if (FAULTY && MAKES(SHADOW_DARKENS_AMBIENT))
        open = lanes_mask(si->reached, open);

    Color emission = whitted_keep(t, level, PASS_EMISSION, s->emission);
    Color ambient = whitted_keep(t, level, PASS_AMBIENT,
                                 vec3_mul(ka_od, vec3_mul_add(ia, open, terms.ambient)));
    Color diffuse = whitted_keep(t, level, PASS_DIFFUSE, terms.diffuse);
    Color specular = whitted_keep(t, level, PASS_SPECULAR, terms.specular);
    if (RECORDING)
        record_terms(t->recorder,
                     &(TermsRecord){first_of(emission), first_of(ambient), first_of(diffuse),
                                    first_of(specular), open[0], 1});
    return vec3_add(vec3_add(emission, ambient), vec3_add(diffuse, specular));
}

NOINLINE void record_whitted_branch(const Tracer *t, RayKind kind, const Split *split, float weight,
                                    bool is_traced)
{
    bool is_refracted = kind == RAY_REFRACTION;
    BranchRecord branch = {kind, BRANCH_TRACED, first_of(is_refracted ? split->kt : split->kr),
                           weight, .fresnel = split->fresnel[0]};
    if (float3_is_zero(first_of(t->si.surface.kt)))
        branch.fresnel = 0;
    if (is_refracted && is_first_set(split->total) && branch.fresnel > 0)
        branch.fate = BRANCH_TOTAL_REFLECTION;
    else if (float3_is_zero(branch.factor))
        branch.fate = BRANCH_ABSENT;
    else if (t->si.level >= t->settings->max_depth)
        branch.fate = BRANCH_TOO_DEEP;
    else if (!is_traced)
        branch.fate =
            weight > (float)t->settings->min_weight ? BRANCH_OTHER_PASS : BRANCH_TOO_FAINT;
    record_branch(t->recorder, &branch);
}

/* A ray is traced only if its level is at most max_depth and its weight above min_weight. */
INLINE void whitted_branch(Tracer *t, RayKind kind, const Split *split, Color transmittance,
                           const Batch *batch, int packet, Batch *children)
{
    const Interaction *si = &t->si;
    bool is_refracted = kind == RAY_REFRACTION;
    Color k = is_refracted ? split->kt : split->kr;
    SpawnedRay child = {
        .ray =
            is_refracted ? (Ray){si->below, split->refracted} : (Ray){si->above, split->reflected},
        .factor = vec3_mul(k, transmittance),
        .throughput = batch->throughput.packets[packet] * vec3_largest(k),
        .key = key_mix(si->key, is_refracted ? KEY_REFRACTED : KEY_REFLECTED),
    };
    if (FAULTY && !is_refracted)
        mistake_reflection(t, &child);
    Mask traced =
        si->found & lanes_less(lanes_of((float)t->settings->min_weight), child.throughput) &
        mask_of(si->level < t->settings->max_depth &&
                whitted_wants(t, si->level, is_refracted ? PASS_REFRACTION : PASS_REFLECTION));
    batch_append(children, traced, packet, &child);
    if (RECORDING)
        record_whitted_branch(t, kind, split, child.throughput[0], is_first_set(traced));
}

/* Gives a packet its own colour, and adds the rays that go on from it to the queues. */
NOINLINE void whitted_shade(Tracer *t, Batch *batch, int packet, int level, RayQueues *queues)
{
    const Interaction *si = &t->si;
    const Surface *s = &si->surface;
    Color color = whitted_keep(t, level, PASS_EMISSION, vec3_of(t->world->background));
    if (interaction_find(t, batch, packet, level)) {
        Color local = whitted_local(t);
        Color transmittance = optics_transmittance(s, ~si->front, si->hit.distance);
        if (RECORDING)
            record_interaction(t, &transmittance);
        vec3_set(&color, si->found, vec3_mul(local, transmittance));
        if (RECORDING || (s->has & (HAS_REFLECT | HAS_TRANSMIT))) {
            Split split = optics_split(s, si->ray.direction, si->facing, si->front);
            whitted_branch(t, RAY_REFLECTION, &split, transmittance, batch, packet,
                           &queues->reflected);
            if (RECORDING || (s->has & HAS_TRANSMIT))
                whitted_branch(t, RAY_REFRACTION, &split, transmittance, batch, packet,
                               &queues->refracted);
        }
    }
    columns_store(&batch->color, packet, color);
}

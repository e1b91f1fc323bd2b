/* The path tracer. At each hit it takes light from the lamps, aims at one glowing object, and goes
 * on along one lobe. A glowing object can thus be found two ways, and the power heuristic (Veach,
 * 1997) weighs each by its density. */
#pragma once

#include "renderer/integrators/direct.h"
#include "renderer/lighting/aim.h"
#include "renderer/lighting/optics.h"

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
INLINE Mask site_is_open(const Site *site)
{
    return site->found & (site->front | site->surface.two_sided);
}

INLINE Lobes lobes_of(const Site *site, const Split *split)
{
    const Surface *s = &site->surface;
    Lanes n_dot_v = vec3_dot(site->n, site->v);
    /* Schlick's term lifts even a dull microfacet surface at grazing angles. */
    Lanes glossy = lanes_keep(s->phong | s->blinn, vec3_largest(s->ks)) +
                   lanes_keep(s->ggx | s->beckmann,
                              lanes_max(vec3_largest(schlick(s->ks, n_dot_v)), lanes_of(0.02f)));
    Mask open = site_is_open(site);
    Lobes l = {lanes_keep(open, vec3_largest(s->albedo)),
               lanes_keep(open & lanes_positive(n_dot_v), glossy), vec3_largest(split->kr),
               vec3_largest(split->kt)};
    Lanes total = l.diffuse + l.glossy + l.reflect + l.refract;
    Lanes scale = lanes_keep(lanes_positive(total), 1 / total);
    return (Lobes){l.diffuse * scale, l.glossy * scale, l.reflect * scale, l.refract * scale};
}

/* The diffuse and glossy lobes together, towards L: f·(N·L), and the density of drawing L. */
OUTLINE Lanes path_scatter(const Site *site, Mask mask, const Lobes *lobes, const Vec3 *l,
                           Color *f_cos)
{
    const Surface *s = &site->surface;
    *f_cos = vec3_scale(brdf_value(s, mask, site->n, *l, site->v), lanes_of(1 / PI));
    Lanes density = lobes->diffuse * lanes_above_zero(vec3_dot(site->n, *l)) * (1 / PI);
    Mask glossy = mask & lanes_positive(lobes->glossy);
    if (mask_any(glossy))
        density += lanes_keep(glossy, lobes->glossy * gloss_density(s, site->n, *l, site->v));
    return density;
}

/* The share of a hit's emission that aiming from the previous hit has not counted already. */
INLINE Lanes path_emission_weight(const Tracer *t, Lanes density)
{
    const Site *site = &t->site;
    Mask drawn = site->found & lanes_positive(density) & vec3_positive(site->surface.emission);
    if (site->level == 1 || !mask_any(drawn))
        return lanes_of(1);
    Lanes aimed = aim_density(&t->world->emitters, &t->world->geometry, drawn, &site->ray,
                              &site->hit, &site->contact.geometric);
    return lanes_select(drawn, power_heuristic(density, aimed), lanes_of(1));
}

/* Every object blocks these rays, whatever its `shadows`, as it blocks the path's own. */
INLINE Mask path_reaches(Tracer *t, Mask mask)
{
    const Site *aimed = &t->aimed;
    Vec3 out = vec3_flip(~aimed->front, aimed->contact.geometric);
    Vec3 way = vec3_sub(vec3_step(aimed->above, out, ROUNDING * aimed->hit.distance), t->site.lit);
    Lanes far = vec3_length(way);
    if (!mask_any(mask) || !tracer_spend(t, mask))
        return mask_of(false);
    return geometry_clear(&t->world->geometry, &(Ray){t->site.lit, vec3_scale(way, 1 / far)}, mask,
                          far, scope_of(MEETS_SIGHT));
}

OUTLINE void path_aim(Tracer *t, Mask mask, const Lobes *lobes, Color *color)
{
    const World *world = t->world;
    const Site *site = &t->site;
    Site *aimed = &t->aimed;
    Square pick = {0}, place = sample_square(key_mix(site->key, KEY_EMITTER_POINT), t->sample);
    if (world->emitters.count > 1 || world->emitters.items->facet_count > 1)
        pick = sample_square(key_mix(site->key, KEY_EMITTER), t->sample);
    aim_at_emitter(&world->emitters, &world->geometry, mask, &site->lit, &pick, &place, &aimed->ray,
                   &aimed->hit);
    aimed->found = mask;
    site_find_surface(world, aimed);
    site_orient(aimed);

    Color f_cos;
    Lanes drawn = path_scatter(site, mask, lobes, &aimed->ray.direction, &f_cos);
    Lanes density = aim_density(&world->emitters, &world->geometry, mask, &aimed->ray, &aimed->hit,
                                &aimed->contact.geometric);
    Color radiance = vec3_keep(site_is_open(aimed), aimed->surface.emission);
    radiance = vec3_mul(radiance,
                        optics_transmittance(&aimed->surface, ~aimed->front, aimed->hit.distance));
    Lanes weight = power_heuristic(density, drawn);
    Color light = vec3_scale(vec3_mul(f_cos, radiance), weight / density);
    Mask clear = path_reaches(t, mask & lanes_positive(density) & vec3_positive(light));
    *color = vec3_keep(clear, light);
    if (RECORDING)
        record_aim(t->recorder,
                   &(AimRecord){aimed->hit.primitive[0], first_of(aimed->ray.direction),
                                first_of(radiance), first_of(f_cos), first_of(*color),
                                aimed->hit.distance[0], vec3_dot(site->n, aimed->ray.direction)[0],
                                density[0], weight[0]});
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

INLINE Offspring path_draw(const Tracer *t, const Split *split, const Lobes *lobes, const Choice *c)
{
    const Site *site = &t->site;
    Offspring child = {
        .ray = {vec3_select(c->refract, site->below, site->above),
                vec3_select(c->refract, split->refracted, split->reflected)},
        .factor =
            vec3_keep(c->refract | c->reflect,
                      vec3_scale(vec3_select(c->refract, split->kt, split->kr),
                                 1 / lanes_select(c->refract, lobes->refract, lobes->reflect))),
        .key = key_mix(site->key, KEY_REFLECTED),
    };
    Mask rough = c->diffuse | c->glossy;
    if (!mask_any(rough))
        return child;
    Square square = sample_square(key_mix(site->key, KEY_DIRECTION), t->sample);
    Vec3 l = frame_to_world(frame_about(site->n), sample_cosine(square));
    if (mask_any(c->glossy))
        vec3_set(&l, c->glossy, gloss_sample(&site->surface, site->n, site->v, square));
    Color f_cos;
    child.density = lanes_keep(rough, path_scatter(site, rough, lobes, &l, &f_cos));
    vec3_set(&child.ray.direction, rough, l);
    vec3_set(&child.factor, lanes_positive(child.density), vec3_scale(f_cos, 1 / child.density));
    return child;
}

OUTLINE void record_path_branch(const Tracer *t, const Choice *c, const Offspring *child,
                                bool survives)
{
    BranchRecord branch = {.kind = is_first_set(c->refract)   ? RAY_REFRACTION
                                   : is_first_set(c->reflect) ? RAY_REFLECTION
                                   : is_first_set(c->glossy)  ? RAY_GLOSSY
                                                              : RAY_DIFFUSE,
                           .fate = survives ? BRANCH_TRACED : BRANCH_ROULETTE,
                           .factor = first_of(child->factor),
                           .weight = child->weight[0],
                           .density = child->density[0]};
    if (branch.weight == 0)
        branch.fate = is_first_set(c->glossy) ? BRANCH_BELOW_SURFACE : BRANCH_ABSENT;
    record_branch(t->recorder, &branch);
}

INLINE void path_go_on(Tracer *t, const Split *split, const Lobes *lobes, Color transmittance,
                       const Batch *batch, int packet, Batch *children)
{
    const Site *site = &t->site;
    Square dice = sample_square(key_mix(site->key, KEY_LOBE), t->sample);
    Choice choice = lobes_choose(lobes, site->found, dice.u);
    Offspring child = path_draw(t, split, lobes, &choice);
    child.weight =
        batch->weight.packets[packet] * vec3_largest(vec3_mul(child.factor, transmittance));

    Mask survives = site->found & lanes_positive(child.weight);
    if (site->level >= ROULETTE_LEVEL) {
        Lanes chance = lanes_min(child.weight, lanes_of(1));
        survives &= lanes_less(dice.v, chance);
        lanes_set(&child.weight, survives, child.weight / chance);
        vec3_set(&child.factor, survives, vec3_scale(child.factor, 1 / chance));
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
    Mask rough = t->site.found & lanes_positive(lobes->diffuse + lobes->glossy);
    Color aimed = vec3_zero();
    if (!mask_any(rough) || !path_wants(t, t->site.level))
        return aimed;
    direct_light(t, rough, FOR_PATH, terms);
    if (t->world->emitters.count)
        path_aim(t, rough, lobes, &aimed);
    return vec3_add(vec3_add(terms->diffuse, terms->specular), aimed);
}

/* Gives a packet its own colour, and adds the rays that go on from it to the brood. */
OUTLINE void path_shade(Tracer *t, Batch *batch, int packet, int level, Brood *brood)
{
    const Site *site = &t->site;
    const Surface *s = &site->surface;
    bool glows = path_wants(t, level - 1);
    Color color = glows ? vec3_of(t->world->background) : vec3_zero();
    if (site_find(t, batch, packet, level)) {
        Color transmittance = optics_transmittance(s, ~site->front, site->hit.distance);
        Lanes weight = path_emission_weight(t, batch->density.packets[packet]);
        Color emission =
            vec3_keep(site_is_open(site) & mask_of(glows), vec3_scale(s->emission, weight));
        Color local = emission;
        Terms terms = {0};
        if (level <= path_depth(t)) {
            Split split = optics_split(s, site->ray.direction, site->facing, site->front);
            Lobes lobes = lobes_of(site, &split);
            local = vec3_add(local, path_direct(t, &lobes, &terms));
            path_go_on(t, &split, &lobes, transmittance, batch, packet, &brood->reflected);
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
            record_site(t, &transmittance);
        }
        vec3_set(&color, site->found, vec3_mul(local, transmittance));
    }
    columns_store(&batch->color, packet, color);
}

#include "renderer/explain/reply.h"

#include "renderer/base/json.h"

static const char *const kind_names[] = {"camera", "reflection", "refraction", "diffuse", "glossy"};

static json_t *json_of_vector(Vector v, double factor)
{
    return json_of_float3(float3_of(vector_scale(v, factor)));
}

/* Back in the scene's space. Digits below the point's own error are noise, and 0 should read 0. */
static Vector place_of(const World *world, Float3 p)
{
    Vector place = vector_add(float3_widen(p), world->origin);
    double noise = 8 * FLT_EPSILON * vector_length(float3_widen(p));
    return (Vector){fabs(place.x) < noise ? 0 : place.x, fabs(place.y) < noise ? 0 : place.y,
                    fabs(place.z) < noise ? 0 : place.z};
}

/* In degrees, from 0 to 180. */
static double angle_between(Vector a, Vector b)
{
    return atan2(vector_length(vector_cross(a, b)), vector_dot(a, b)) / radians(1);
}

json_t *reply_angle(Float3 direction, Float3 normal)
{
    double angle = angle_between(float3_widen(direction), float3_widen(normal));
    return json_of_float(fmin(angle, 180 - angle));
}

/* Adds the second object's members to the first, and releases the second. */
static json_t *merged(json_t *object, json_t *more)
{
    if (json_object_update_new(object, more) == 0)
        return object;
    json_decref(object);
    return NULL;
}

void tally_add(LampTally *t, const LampRecord *sample)
{
    bool is_behind = !(sample->n_dot_l > 0);
    t->count++;
    t->behind += is_behind;
    if (!is_behind && sample->blocker >= 0 && t->blocked++ == 0)
        t->blocker = sample->blocker;
    t->l = vector_add(t->l, float3_widen(sample->l));
    t->e = vector_add(t->e, float3_widen(sample->e));
    t->visibility = vector_add(t->visibility, float3_widen(sample->visibility));
    t->ambient = vector_add(t->ambient, float3_widen(sample->ambient));
    t->diffuse = vector_add(t->diffuse, float3_widen(sample->diffuse));
    t->specular = vector_add(t->specular, float3_widen(sample->specular));
    t->highlight = vector_add(t->highlight, float3_widen(sample->highlight));
    t->formula = sample->formula;
    for (int i = 0; i < t->formula.count; i++)
        t->quantities[i] =
            vector_add(t->quantities[i], float3_widen(t->formula.quantities[i].value));
    t->distance += sample->distance;
    t->attenuation += sample->attenuation;
    t->spot += sample->spot;
    t->n_dot_l += sample->n_dot_l;
    t->cosine += sample->cosine;
}

json_t *reply_object(const World *world, int32_t primitive)
{
    if (primitive < 0)
        return json_pack("{sn sn ss}", "object", "name", "type", "surface");
    const Object *object = world->geometry.primitives[primitive].object;
    char pointer[ERROR_POINTER_SIZE];
    object_pointer(world->scene, object, pointer);
    return json_pack("{ss ss? ss}", "object", pointer, "name", object_name(object), "type",
                     object_type_name(object->type));
}

json_t *reply_ray(const World *world, const BranchRecord *branch, int level, Float3 origin,
                  Float3 direction)
{
    return json_pack(
        "{ss si so so so* so so}", "kind", kind_names[branch->kind], "level", level, "weight",
        json_of_float(branch->weight), "factor", json_of_float3(branch->factor), "density",
        branch->pdf > 0 ? json_of_float(branch->pdf) : NULL, "origin",
        json_of_vector(place_of(world, origin), 1), "direction", json_of_float3(direction));
}

static json_t *reply_material(const HitRecord *hit)
{
    const CompiledMaterial *material = hit->material;
    const Material *m = material->source;
    return json_pack("{ss? ss so so so so sf sf so so sf so}", "name", m->key, "model",
                     model_name(m->model), "color", json_of_float3(hit->od), "ambient",
                     json_of_float3(hit->ka), "diffuse", json_of_float3(hit->kd), "specular",
                     json_of_float3(hit->ks), "shininess", m->shininess, "roughness", m->roughness,
                     "reflect", json_of_float3(material->kr), "transmit",
                     json_of_float3(material->kt), "ior", m->ior, "absorption",
                     json_of_float3(material->absorption));
}

static Vector vector_of_json(const json_t *list)
{
    return (Vector){json_number_value(json_array_get(list, 0)),
                    json_number_value(json_array_get(list, 1)),
                    json_number_value(json_array_get(list, 2))};
}

/* The kernel gives one cosine, which is R·V or N·H. R and H themselves are only for drawing. */
static bool name_cosine(json_t *light, const HitRecord *hit)
{
    const CompiledMaterial *material = hit->material;
    Vector l = vector_of_json(json_object_get(light, "direction")), n = float3_widen(hit->normal);
    Vector r = vector_sub(vector_scale(n, 2 * vector_dot(n, l)), l);
    Vector h = vector_unit(vector_add(l, float3_widen(hit->view)));
    bool is_phong = material->source->model == MODEL_PHONG;
    json_t *cosine = material->model != MODEL_LAMBERT || !is_phong
                         ? json_incref(json_object_get(light, "cosine"))
                         : json_of_float(vector_dot(r, float3_widen(hit->view)));
    json_object_del(light, "cosine");
    return json_object_update_new(light, json_pack("{so so so}", is_phong ? "r_dot_v" : "n_dot_h",
                                                   cosine, "mirror", json_of_vector(r, 1),
                                                   "halfway", json_of_vector(h, 1))) == 0;
}

json_t *reply_hit(const World *world, const HitRecord *hit, const TermsRecord *terms, float fresnel,
                  json_t *lights)
{
    size_t i;
    json_t *light;
    json_array_foreach(lights, i, light) {
        if (!name_cosine(light, hit))
            return NULL;
    }
    bool is_path = world->scene->render.integrator == INTEGRATOR_PATH;
    json_t *place = json_pack(
        "{so so so so so sb sb so}", "distance", json_of_float(hit->distance), "point",
        json_of_vector(place_of(world, hit->point), 1), "normal", json_of_float3(hit->normal),
        "view", json_of_float3(hit->view), "n_dot_v",
        json_of_float(vector_dot(float3_widen(hit->normal), float3_widen(hit->view))), "front",
        hit->is_front, "gouraud", hit->is_gouraud && !is_path, "material", reply_material(hit));
    json_t *colors = json_pack(
        "{so so* so so so so so so sO}", "emission", json_of_float3(terms->emission),
        "emission_weight", is_path ? json_of_float(terms->emission_weight) : NULL, "ambient",
        json_of_float3(terms->ambient), "occlusion", json_of_float(terms->occlusion), "diffuse",
        json_of_float3(terms->diffuse), "specular", json_of_float3(terms->specular),
        "transmittance", json_of_float3(hit->transmittance), "fresnel", json_of_float(fresnel),
        "lights", lights);
    return merged(merged(reply_object(world, hit->primitive), place), colors);
}

/* Null if the light adds something. */
static json_t *why_dark(const LampTally *t, const json_t *blocker)
{
    if (vector_length(t->diffuse) + vector_length(t->specular) > 0)
        return json_null();
    if (t->behind == t->count)
        return json_string("the light is behind the surface");
    if (t->spot == 0)
        return json_string("the point is outside the cone of the spot");
    if (vector_length(t->e) == 0)
        return json_string("the light is black");
    if (!blocker || vector_length(t->visibility) > 0)
        return json_string("the material reflects none of this light towards the viewer");
    const char *name = json_string_value(json_object_get(blocker, "name"));
    return json_sprintf("blocked by %s (%s)", json_string_value(json_object_get(blocker, "object")),
                        name ? name : json_string_value(json_object_get(blocker, "type")));
}

/* The members that tell of S. */
static json_t *reply_highlight(const LampTally *t)
{
    const Formula *f = &t->formula;
    double mean = 1.0 / t->count;
    json_t *given = json_array(), *factors = json_array(),
           *value = json_of_vector(t->highlight, mean);
    json_t *text = json_sprintf("%s%s", f->text, f->normalization ? "·c" : "");
    json_t *members = json_pack("{so s{s{ss so so so sO}}}", "highlight", value, "formulas",
                                "highlight", "symbol", "S", "formula", text, "given", given,
                                "factors", factors, "value", value);
    for (int i = 0; members && i < f->count; i++) {
        const Quantity *q = &f->quantities[i];
        value = q->type == QUANTITY_NUMBER ? json_of_float(t->quantities[i].x * mean)
                                           : json_of_vector(t->quantities[i], mean);
        if (json_array_append_new(q->is_factor ? factors : given,
                                  json_pack("{ss ss* so so*}", "symbol", q->symbol, "formula",
                                            q->formula, "value", value, "direction",
                                            q->type == QUANTITY_DIRECTION ? json_true() : NULL)) !=
                0 ||
            (q->key && json_object_set(members, q->key, value) != 0)) {
            json_decref(members);
            return NULL;
        }
    }
    return members;
}

json_t *reply_light(const World *world, size_t index, const LampTally *t)
{
    const Light *light = &world->scene->lights.items[index];
    double mean = 1.0 / t->count;
    json_t *blocker = t->blocked ? reply_object(world, t->blocker) : NULL;
    json_t *entry = json_pack(
        "{so ss? ss sI so so so so so so so so so so so so sO?}", "light",
        json_sprintf("/lights/%zu", index), "name", light->name, "type",
        light_type_name(light->type), "samples", (json_int_t)t->count, "direction",
        json_of_vector(vector_unit(t->l), 1), "distance", json_of_float(t->distance * mean),
        "attenuation", json_of_float(t->attenuation * mean), "spot", json_of_float(t->spot * mean),
        "energy", json_of_vector(t->e, mean), "visibility", json_of_vector(t->visibility, mean),
        "n_dot_l", json_of_float(t->n_dot_l * mean), "cosine", json_of_float(t->cosine * mean),
        "ambient", json_of_vector(t->ambient, 1), "diffuse", json_of_vector(t->diffuse, 1),
        "specular", json_of_vector(t->specular, 1), "dark", why_dark(t, blocker), "blocked_by",
        json_object_get(blocker, "object"));
    json_decref(blocker);
    if (t->formula.text)
        entry = merged(entry, reply_highlight(t));
    if (light->type != LIGHT_SPOT)
        return entry;
    double psi = angle_between(light->direction, vector_scale(t->l, -1));
    return merged(entry, json_pack("{so}", "spot_angle", json_of_float(psi)));
}

static const char *why_emitter_is_dark(const EmitterRecord *emitter)
{
    if (!float3_is_zero(emitter->color))
        return NULL;
    if (!(emitter->n_dot_l > 0))
        return "that point is behind the surface";
    if (float3_is_zero(emitter->radiance))
        return "that point gives off nothing this way";
    return "that point is hidden, or the material reflects none of its light";
}

json_t *reply_emitter(const World *world, const EmitterRecord *emitter)
{
    return merged(reply_object(world, emitter->primitive),
                  json_pack("{so so so so so so so so ss?}", "scattering",
                            json_of_float3(emitter->f_cos), "direction", json_of_float3(emitter->l),
                            "distance", json_of_float(emitter->distance), "radiance",
                            json_of_float3(emitter->radiance), "n_dot_l",
                            json_of_float(emitter->n_dot_l), "density", json_of_float(emitter->pdf),
                            "weight", json_of_float(emitter->weight), "color",
                            json_of_float3(emitter->color), "dark", why_emitter_is_dark(emitter)));
}

static json_t *why_skipped(const RenderSettings *settings, const BranchRecord *branch, int level)
{
    bool is_path = settings->integrator == INTEGRATOR_PATH;
    switch (branch->fate) {
    case BRANCH_TOTAL_REFLECTION:
        return json_string("total internal reflection: kt has joined kr");
    case BRANCH_TOO_DEEP:
        if (is_path)
            return json_string("this hit is past max_depth, so only its emission counts");
        return json_sprintf("level %d would pass max_depth %ld", level, settings->max_depth);
    case BRANCH_TOO_FAINT:
        return json_sprintf("its weight %.3g is not above min_weight %g", branch->weight,
                            settings->min_weight);
    case BRANCH_ROULETTE:
        return json_sprintf("Russian roulette ended the path; its chance to go on was %.3g",
                            branch->weight);
    case BRANCH_BELOW_SURFACE:
        return json_string("the direction that was drawn lies below the surface");
    case BRANCH_OTHER_PASS:
        return json_sprintf("the %s pass leaves it out", pass_name(settings->pass));
    default:
        if (is_path)
            return json_string("the surface reflects nothing");
        return json_sprintf("%s is 0", branch->kind == RAY_REFLECTION ? "kr" : "kt");
    }
}

json_t *reply_skipped(const World *world, const BranchRecord *branch, int level)
{
    return json_pack("{ss so}", "kind", kind_names[branch->kind], "reason",
                     why_skipped(&world->scene->render, branch, level));
}

/* The rays being traced form a stack. Each is given a share of the nodes that the tree may still
 * have, so that a tree that must be cut keeps some of every branch. */
#include "renderer/explain/recorder.h"

#include <stdlib.h>

#include "renderer/base/json.h"
#include "renderer/explain/reply.h"

enum { MOST_RAYS = 255, MOST_LIGHT_ENTRIES = 4096 };

typedef struct {
    json_t *node; /* NULL for a ray that is left out of the tree */
    json_t *lights, *children, *skipped;
    Float3 direction;
    HitRecord hit;
    bool has_hit;
    TermsRecord terms;
    json_t *emitter;
    BranchRecord branches[2]; /* those that will be traced, in order */
    int branch_count, next_branch;
    float fresnel;
    int budget; /* nodes that it may still have below it */
} OpenRay;

struct Recorder {
    const World *world;
    json_t *root, *fog;
    bool failed, truncated;
    LampTally tally; /* of the lamp whose samples are arriving */
    int depth;
    OpenRay stack[MOST_DEPTH + 1];
};

Recorder *recorder_create(const World *world)
{
    Recorder *recorder = calloc(1, sizeof *recorder);
    if (recorder)
        recorder->world = world;
    return recorder;
}

void recorder_destroy(Recorder *recorder)
{
    if (!recorder)
        return;
    json_decref(recorder->root);
    json_decref(recorder->fog);
    free(recorder);
}

static void put(Recorder *r, json_t *object, const char *key, json_t *value)
{
    r->failed |= json_object_set_new(object, key, value) != 0;
}

static void push(Recorder *r, json_t *list, json_t *item)
{
    r->failed |= json_array_append_new(list, item) != 0;
}

static OpenRay *current(Recorder *r)
{
    return &r->stack[r->depth - 1];
}

/* Fewer rays fit if each lists many lights. */
static int first_budget(const World *world)
{
    size_t fitting = MOST_LIGHT_ENTRIES / (world->scene->lights.count + 1);
    return fitting < 1 ? 1 : fitting < MOST_RAYS ? (int)fitting : MOST_RAYS;
}

void record_ray(Recorder *r, int level, Float3 origin, Float3 direction)
{
    BranchRecord branch = {RAY_CAMERA, .factor = {1, 1, 1}, .weight = 1};
    int budget = first_budget(r->world);
    OpenRay *parent = r->depth ? current(r) : NULL;
    if (parent) {
        int siblings = parent->branch_count - parent->next_branch;
        branch = parent->branches[parent->next_branch++];
        budget = (parent->budget + siblings - 1) / siblings;
        parent->budget -= budget;
    }
    OpenRay *ray = &r->stack[r->depth++];
    *ray = (OpenRay){0};
    if (budget == 0) {
        r->truncated = true;
        if (parent && parent->node)
            put(r, parent->node, "truncated", json_true());
        return;
    }
    *ray = (OpenRay){.node = reply_ray(r->world, &branch, level, origin, direction),
                     .lights = json_array(),
                     .children = json_array(),
                     .skipped = json_array(),
                     .direction = direction,
                     .budget = budget - 1};
    r->failed |= !ray->node;
    if (parent)
        put(r, ray->node, "angle", reply_angle(direction, parent->hit.normal));
}

void record_hit(Recorder *r, const HitRecord *hit)
{
    current(r)->hit = *hit;
    current(r)->has_hit = true;
}

void record_lamp(Recorder *r, size_t index, uint32_t samples, const LampRecord *sample)
{
    if (!current(r)->node)
        return;
    tally_add(&r->tally, sample);
    if (r->tally.count < samples)
        return;
    push(r, current(r)->lights, reply_light(r->world, index, &r->tally));
    r->tally = (LampTally){0};
}

void record_emitter(Recorder *r, const EmitterRecord *emitter)
{
    if (current(r)->node)
        r->failed |= !(current(r)->emitter = reply_emitter(r->world, emitter));
}

void record_terms(Recorder *r, const TermsRecord *terms)
{
    current(r)->terms = *terms;
}

void record_branch(Recorder *r, const BranchRecord *branch)
{
    OpenRay *ray = current(r);
    ray->fresnel = branch->fresnel;
    if (branch->fate == BRANCH_TRACED)
        ray->branches[ray->branch_count++] = *branch;
    else if (ray->node)
        push(r, ray->skipped, reply_skipped(r->world, branch, r->depth + 1));
}

static json_t *finish_hit(Recorder *r, OpenRay *ray)
{
    if (!ray->has_hit)
        return json_null();
    json_t *hit = reply_hit(r->world, &ray->hit, &ray->terms, ray->fresnel, ray->lights);
    put(r, hit, "incidence", reply_angle(ray->direction, ray->hit.normal));
    if (ray->emitter)
        put(r, hit, "emitter", json_incref(ray->emitter));
    return hit;
}

void record_ray_end(Recorder *r, Float3 color)
{
    OpenRay *ray = &r->stack[--r->depth];
    if (ray->node) {
        put(r, ray->node, "color", json_of_float3(color));
        put(r, ray->node, "hit", finish_hit(r, ray));
        put(r, ray->node, "children", json_incref(ray->children));
        put(r, ray->node, "skipped", json_incref(ray->skipped));
        if (r->depth == 0) {
            r->root = ray->node;
        } else {
            push(r, current(r)->children, ray->node);
            current(r)->budget += ray->budget;
        }
    }
    json_decref(ray->lights);
    json_decref(ray->children);
    json_decref(ray->skipped);
    json_decref(ray->emitter);
}

void record_fog(Recorder *r, float depth, float scale)
{
    r->fog = json_pack("{so so so}", "depth", json_of_float(depth), "scale", json_of_float(scale),
                       "color", json_of_float3(float3_of_rgb(r->world->scene->fog->color, 1)));
    r->failed |= !r->fog;
}

bool recorder_finish(Recorder *r, json_t *reply)
{
    if (r->fog)
        put(r, reply, "fog", json_incref(r->fog));
    put(r, reply, "truncated", json_boolean(r->truncated));
    put(r, reply, "ray", json_incref(r->root));
    return !r->failed;
}

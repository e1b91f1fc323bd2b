/* The JSON, and the sentences, for each part of a ray tree. All return new references, or NULL. */
#pragma once

#include "renderer/explain/record.h"

/* A lamp's samples, summed. */
typedef struct {
    uint32_t count, behind, blocked;
    int32_t blocker;
    Vector l, e, visibility, ambient, diffuse, specular, highlight;
    double distance, attenuation, spot, n_dot_l, cosine;
    Formula formula;
    Vector quantities[MOST_QUANTITIES];
} LampTally;

void tally_add(LampTally *tally, const LampRecord *sample);

/* Degrees between a ray and the line of a normal, from 0 to 90. */
json_t *reply_angle(Float3 direction, Float3 normal);
/* {"object": pointer, "name", "type"} */
json_t *reply_object(const World *world, int32_t primitive);
json_t *reply_ray(const World *world, const BranchRecord *branch, int level, Float3 origin,
                  Float3 direction);
/* Also gives the entries of `lights` the cosine's proper name, which depends on the material. */
json_t *reply_hit(const World *world, const HitRecord *hit, const TermsRecord *terms, float fresnel,
                  json_t *lights);
json_t *reply_light(const World *world, size_t index, const LampTally *tally);
json_t *reply_emitter(const World *world, const EmitterRecord *emitter);
json_t *reply_skipped(const World *world, const BranchRecord *branch, int level);

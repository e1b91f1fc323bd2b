/* What the kernel tells of one ray tree when it is compiled with RECORDING. Points are in world
 * space. The calls nest: a ray, its hit, the light there, its branches, their rays, its end. */
#pragma once

#include "renderer/explain/formula.h"
#include "renderer/kernel/world.h"

typedef struct Recorder Recorder;

typedef enum { RAY_CAMERA, RAY_REFLECTION, RAY_REFRACTION, RAY_DIFFUSE, RAY_GLOSSY } RayKind;

typedef struct {
    int32_t primitive; /* −1 for a bare surface */
    const CompiledMaterial *material;
    float distance;
    Float3 point, normal, view;
    bool is_front, is_gouraud;
    Float3 od, ka, kd, ks;
    Float3 transmittance;
} HitRecord;

/* One of a lamp's samples; its terms are already divided by their number. */
typedef struct {
    Float3 l, e;
    float distance, attenuation, spot, n_dot_l, cosine;
    Float3 highlight; /* S, or for a path the glossy lobe */
    Formula formula;  /* of that */
    Float3 visibility;
    int32_t blocker; /* a primitive, or −1 */
    Float3 ambient, diffuse, specular;
} LampRecord;

/* The point of a glowing object that a path sampled. */
typedef struct {
    int32_t primitive;
    Float3 l, radiance, f_cos, color;
    float distance, n_dot_l, pdf, weight;

} EmitterRecord;

typedef struct {
    Float3 emission, ambient, diffuse, specular;
    float occlusion;
    float emission_weight; /* for a path: what multiple importance sampling left of the emission */
} TermsRecord;

typedef enum {
    BRANCH_TRACED,
    BRANCH_ABSENT, /* the material has no such lobe */
    BRANCH_TOTAL_REFLECTION,
    BRANCH_TOO_DEEP,
    BRANCH_TOO_FAINT,
    BRANCH_ROULETTE,
    BRANCH_BELOW_SURFACE,
    BRANCH_OTHER_PASS,
} BranchFate;

typedef struct {
    RayKind kind;
    BranchFate fate;
    Float3 factor;
    float weight;
    float fresnel; /* the share of kt that joined kr */
    float pdf;     /* of a path's direction; 0 for a perfect lobe */
} BranchRecord;

void record_ray(Recorder *recorder, int level, Float3 origin, Float3 direction);
void record_hit(Recorder *recorder, const HitRecord *hit);
void record_lamp(Recorder *recorder, size_t index, uint32_t samples, const LampRecord *sample);
void record_emitter(Recorder *recorder, const EmitterRecord *emitter);
void record_terms(Recorder *recorder, const TermsRecord *terms);
void record_branch(Recorder *recorder, const BranchRecord *branch);
void record_ray_end(Recorder *recorder, Float3 color);
void record_fog(Recorder *recorder, float depth, float scale);

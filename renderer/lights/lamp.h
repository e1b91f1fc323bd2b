/* An entry of `lights`, in world space and in the form that the kernel reads. */
#pragma once

#include "renderer/lighting/material.h"

typedef struct {
    const Light *light;
    LightType type;
    Float3 position, direction;
    Float3 u, v; /* a rect's edges, or two radii of a disc */
    float radius;
    Float3 reach; /* along each axis, no point of it is farther from `position` */
    Float3 color; /* times the intensity */
    Float3 ambient, diffuse, specular;
    float constant, linear, quadratic;
    float angle, penumbra, exponent; /* the angles in radians */
    bool attenuates, clamps, has_ambient, has_shadows;
    uint32_t samples;

    /* A polygon's triangles, relative to `position`, and the CDF of their areas. */
    float *corners, *cdf;
    int32_t triangle_count;
} Lamp;

/* False if memory runs out. */
bool lamp_make(const Light *light, Vector origin, Arena *arena, Lamp *lamp);
/* Sets `u` and `v`, for a lamp that reaches this share of each from its position. */
void lamp_set_axes(Lamp *lamp, Vector u, Vector v, double share);

/* The primitives that glow, and the probabilities with which a path samples them. Planes
 * have no area to spread samples over, so paths find them by chance alone. */
#pragma once

#include "renderer/geometry/primitive.h"
#include "renderer/lighting/material.h"

typedef struct {
    int32_t primitive;
    float probability; /* of being the emitter that is picked */
    int32_t first_facet, facet_count;
    float *cdf; /* of its facets, as a running total */
    /* For each facet: its probability, over its area in unit space, over the transform's
     * determinant. */
    float *pdfs;
} Emitter;

typedef struct {
    Emitter *items;
    int32_t count;
    float *cdf;            /* of the items, as a running total */
    int32_t *of_primitive; /* each primitive's place among the items, or −1 */
} Emitters;

/* False if it is stopped, or memory runs out. */
bool emitters_find(Emitters *emitters, const Geometry *geometry, const CompiledMaterial *materials,
                   Arena *arena, const Runner *runner);

/* The primitives that glow, and the chances with which the path integrator aims at them. Planes
 * have no area to spread samples over, so paths find them by chance alone. */
#pragma once

#include "renderer/geometry/primitive.h"
#include "renderer/lighting/finish.h"

typedef struct {
    int32_t primitive;
    float chance; /* of being the emitter that is picked */
    int32_t first_facet, facet_count;
    float *chances; /* of its facets, as a running total */
    /* For each facet: its chance, over its area in unit space, over the transform's determinant. */
    float *densities;
} Emitter;

typedef struct {
    Emitter *items;
    int32_t count;
    float *chances;        /* of the items, as a running total */
    int32_t *of_primitive; /* each primitive's place among the items, or −1 */
} Emitters;

/* False if it is stopped, or memory runs out. */
bool emitters_find(Emitters *emitters, const Geometry *geometry, const Finish *finishes,
                   Arena *arena, const Runner *runner);

/* What an integrator must have. For one called NAME, NAME.c defines `NAME_integrator`, and NAME.h
 * defines the Shader `NAME_shade`, which is compiled into each kernel. */
#pragma once

#include "renderer/kernel/world.h"

typedef struct {
    long max_depth;    /* by default */
    Encoding encoding; /* likewise */
    unsigned passes;   /* the parts that its colour divides into, by PASS_BIT */
    bool is_noisy;     /* it needs many samples, and places them at random within the pixel */
    bool is_physical;  /* V is always the true one, and a material should not create light */
    /* A warning for a scene with no lights and no emission, or NULL if that is no fault. */
    const char *(*warn_of_darkness)(const Scene *scene);
    /* Runs once before the camera's rays, and may be NULL. What it puts in the world, every band
     * and every thread shares. False if it is stopped, or memory runs out. */
    bool (*prepare)(World *world, Arena *arena, const Runner *runner);
} IntegratorKind;

#define INTEGRATOR_DECLARATION(number, NAME, name) extern const IntegratorKind name##_integrator;
INTEGRATORS(INTEGRATOR_DECLARATION)

static inline const IntegratorKind *integrator_kind(Integrator integrator)
{
#define ROW(number, NAME, name) [number] = &name##_integrator,
    static const IntegratorKind *const kinds[] = {INTEGRATORS(ROW)};
#undef ROW
    return kinds[integrator];
}

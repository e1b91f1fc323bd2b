#include "renderer/integrators/kind.h"

static const char *warn_of_darkness(const Scene *scene)
{
    return rgb_largest(scene->background) > 0
               ? NULL
               : "there are no lights, nothing has emission and the background is black, so the "
                 "image is black";
}

static bool prepare(World *world, Arena *arena, const Runner *runner)
{
    return emitters_find(&world->emitters, &world->geometry, world->materials, arena, runner);
}

const IntegratorKind path_integrator = {
    .max_depth = 16,
    .encoding = ENCODING_SRGB,
    .passes = PASS_BIT(PASS_DIRECT) | PASS_BIT(PASS_INDIRECT),
    .is_noisy = true,
    .is_physical = true,
    .warn_of_darkness = warn_of_darkness,
    .prepare = prepare,
};

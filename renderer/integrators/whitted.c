#include "renderer/integrators/kind.h"

static const char *warn_of_darkness(const Scene *scene)
{
    return scene->render.ambient_occlusion
               ? NULL
               : "there are no lights, so only the ambient term shows; add one, such as "
                 "{\"type\": \"point\", \"position\": [4, 5, 4]}";
}

const IntegratorKind whitted_integrator = {
    .max_depth = 5,
    .encoding = ENCODING_LINEAR,
    .passes = PASS_BIT(PASS_EMISSION) | PASS_BIT(PASS_AMBIENT) | PASS_BIT(PASS_DIFFUSE) |
              PASS_BIT(PASS_SPECULAR) | PASS_BIT(PASS_REFLECTION) | PASS_BIT(PASS_REFRACTION),
    .warn_of_darkness = warn_of_darkness,
};

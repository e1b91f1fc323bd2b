#include "renderer/lights/dispatch.h"

#define ROW(number, NAME, name) [number] = &name##_light_kind,

const LightKind *light_kind(LightType type)
{
    static const LightKind *const kinds[] = {LIGHTS(ROW, ROW)};
    return kinds[type];
}

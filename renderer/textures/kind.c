#include "renderer/textures/dispatch.h"

#define ROW(number, NAME, name) [number] = &name##_kind,

const TextureKind *texture_kind(TextureType type)
{
    static const TextureKind *const kinds[] = {TEXTURES(ROW)};
    return kinds[type];
}

#include "renderer/shapes/dispatch.h"

#define ROW(number, NAME, name) [number] = &name##_kind,

const ShapeKind *shape_kind(ObjectType type)
{
    static const ShapeKind *const kinds[OBJECT_TYPE_COUNT] = {SHAPES(ROW, ROW)};
    return kinds[type];
}

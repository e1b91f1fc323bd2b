/* What is known of a shape before any ray is traced. */
#pragma once

#include "renderer/geometry/mesh_bvh.h"
#include "renderer/scene/field.h"

enum { MOST_FACETS = 8 };

/* Each facet's area in unit space, times its normal; for a curved one, times a typical normal. */
typedef struct {
    int32_t count;
    Vector areas[MOST_FACETS];
} Facets;

typedef struct {
    const Field *fields;
    bool (*check)(Reader *reader, Object *object); /* the fields against each other; may be NULL */
    Matrix (*frame)(const Object *object);         /* from unit space to the object's own */
    Bounds (*bounds)(const Object *object);        /* in unit space; NULL for an endless plane */
    Facets (*facets)(const Object *object);        /* likewise */
} ShapeKind;

/* NULL for a triangle, a mesh or a group. */
const ShapeKind *shape_kind(ObjectType type);

/* Objects in the form that rays meet: a unit shape, and where it stands.
 *
 * "World" space is the scene's own, moved so that its origin lies near what is seen: floats are
 * then at their finest there, wherever the scene's author put things. */
#pragma once

#include "renderer/geometry/mesh_bvh.h"
#include "renderer/scene/types.h"

/* A primitive's shape is the type of its object, or one of these two. */
enum {
    SHAPE_MESH = OBJECT_MESH, /* anything made of triangles, which are its facets */
    SHAPE_BALL =
        OBJECT_TYPE_COUNT, /* a round, untextured sphere: needs no Placement to be traced */
};

/* Which rays meet a primitive. */
enum {
    MEETS_SIGHT = 1,
    MEETS_OPAQUE = 2, /* casts a full shadow */
    MEETS_TINTED = 4, /* casts a shadow that lets light through */
    MEETS_SHADOW = MEETS_OPAQUE | MEETS_TINTED,
};

typedef struct {
    Affine to_unit, to_world;
    Affine to_object; /* from unit space to the object's own, before its transforms */
} Placement;

typedef struct {
    uint8_t shape, meets, shading;
    int32_t material; /* its material's index */
    union {
        struct {
            Float3 center;
            float radius;
        } ball;
        struct {
            Float3 normal;
            float offset; /* normal·p on the plane */
        } flat;
        const PartBvh *part;
    };
    const Placement *placement;
    const Object *object;
} Primitive;

/* Everything that can be hit. */
typedef struct {
    Primitive *primitives; /* in the scene's order, which breaks ties */
    size_t count;
    Bvh bvh;
    int32_t *planes; /* which have no bounds, and so stay out of the hierarchy */
    size_t plane_count;
    unsigned meets; /* of all the primitives together */
} Geometry;

static inline bool shape_is_flat(int shape)
{
    return (0 SHAPES(KIND_SKIP, KIND_BIT)) >> shape & 1;
}

/* A right-handed frame whose y is along `axis`, and whose −z is as nearly up as it can be. */
Matrix upright_frame(Vector axis, double radius, double height, Vector origin);

/* An object that is not a group, on its way to being a primitive. */
typedef struct {
    const Object *object;
    const PartBvh *part; /* if it is made of triangles */
    Vector anchor; /* the point of the object's own space that a mesh's vertices are relative to */
    Matrix to_scene; /* all its transforms and its groups' */
    int32_t material;
    unsigned meets;
    Shading shading;
    bool is_textured;
} Instance;

/* Whether they are one shape in one place. Triangles never are. */
bool instances_coincide(const Instance *a, const Instance *b);

/* False for a plane. A mesh that the scene spells out need not have its part yet. */
bool instance_bounds(const Instance *instance, Bounds *bounds);

/* `origin` is the point of the scene that becomes the world's origin. The primitives live in the
 * arena; geometry_free releases the rest. If an instance is at fault, geometry->count is its index.
 */
bool geometry_build(Geometry *geometry, const Instance *instances, size_t count, Vector origin,
                    Arena *arena, const Runner *runner, Error *error);
void geometry_free(Geometry *geometry);

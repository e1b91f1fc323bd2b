/* What a cylinder and a cone share: a base of radius 1 at y = 0, and a top at y = 1. */
#pragma once

#include "renderer/shapes/shape.h"

typedef struct {
    Vector base, top;
    double radius;
    bool open;
} Round;

static const Field round_fields[] = {
    {SHAPE_FIELD(Round, base, vector, "the centre of its base"), .preset = {0, -0.5, 0}},
    {SHAPE_FIELD(Round, top, vector, "the centre of its top; a cone's apex"),
     .preset = {0, 0.5, 0}},
    {SHAPE_FIELD(Round, radius, number, "from its axis to the edge of its base"), .flags = POSITIVE,
     .preset = {0.5}, .slider = {0.05, 3}},
    {SHAPE_FIELD(Round, open, boolean, "leave the ends uncapped")},
    {0},
};

static inline bool round_check(Reader *reader, Object *object)
{
    const Round *r = shape_of(object);
    return vector_length(vector_sub(r->top, r->base)) > 0 ||
           reader_fail(reader, "top", "must differ from \"base\"");
}

static inline Matrix round_frame(const Object *object)
{
    const Round *r = shape_of(object);
    Vector axis = vector_sub(r->top, r->base);
    return upright_frame(axis, r->radius, vector_length(axis), r->base);
}

static inline Bounds round_bounds(const Object *object)
{
    (void)object;
    return (Bounds){{-1, 0, -1}, {1, 1, 1}};
}

static inline bool round_is_open(const Object *object)
{
    return ((const Round *)shape_of(object))->open;
}

INLINE Vec3 round_normal(Vec3 *p, Ints facet, bool is_cone)
{
    Lanes radius = lanes_sqrt(p->x * p->x + p->z * p->z), zero = lanes_of(0), one = lanes_of(1);
    Lanes inverse = lanes_mask(lanes_positive(radius), 1 / radius);
    Vec3 n = {p->x * inverse, is_cone ? one : zero, p->z * inverse};
    Lanes y = lanes_clamp(is_cone ? (p->y + 1 - radius) * 0.5f : p->y, 0, 1);
    Lanes width = is_cone ? 1 - y : one;

    Mask side = ints_are(facet, FACET_SIDE), top = ints_are(facet, FACET_TOP);
    *p = vec3_select(side, (Vec3){n.x * width, y, n.z * width},
                     (Vec3){p->x, lanes_mask(top, one), p->z});
    return vec3_select(side, n, (Vec3){zero, lanes_select(top, one, -one), zero});
}

INLINE Uv round_uv(Vec3 p, Ints facet)
{
    return uv_select(ints_are(facet, FACET_SIDE), (Uv){longitude_of(p), p.y},
                     uv_centered(p.x, lanes_select(ints_are(facet, FACET_TOP), -p.z, p.z)));
}

/* A cone's side is its base, lifted. */
INLINE Vec3 round_sample(Ints facet, Square s, bool is_cone)
{
    Mask side = ints_are(facet, FACET_SIDE);
    Lanes radius = lanes_sqrt(s.u), y = lanes_mask(ints_are(facet, FACET_TOP), lanes_of(1));
    lanes_set(&y, side, is_cone ? 1 - radius : s.u);
    lanes_set(&radius, side & mask_of(!is_cone), lanes_of(1));
    Circle around = lanes_circle(s.v);
    return (Vec3){radius * around.cos, y, radius * around.sin};
}

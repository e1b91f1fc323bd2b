/* The torus: all points at the distance r from a circle of radius 1 about the y axis. */
#pragma once

#include "renderer/shapes/shape.h"

typedef struct {
    Vector center, normal;
    double radius, tube_radius;
} Torus;

static const Field torus_fields[] = {
    {SHAPE_FIELD(Torus, center, vector, "its centre")},
    {SHAPE_FIELD(Torus, normal, direction, "the axis through its hole"), .preset = {0, 1, 0}},
    {SHAPE_FIELD(Torus, radius, number, "from its centre to the middle of its tube"),
     .flags = POSITIVE, .preset = {1}, .slider = {0.05, 3}},
    {SHAPE_FIELD(Torus, tube_radius, number, "from the middle of its tube to its surface"),
     .flags = POSITIVE, .preset = {0.25}, .slider = {0.01, 1}},
    {0},
};

/* r */
static inline double torus_tube(const Object *object)
{
    const Torus *t = shape_of(object);
    return t->tube_radius / t->radius;
}

static inline bool torus_check(Reader *reader, Object *object)
{
    return torus_tube(object) <= 1 ||
           reader_fail(reader, "tube_radius",
                       "must be at most \"radius\", or the tube would pass through itself");
}

static inline Matrix torus_frame(const Object *object)
{
    const Torus *t = shape_of(object);
    return upright_frame(t->normal, t->radius, t->radius, t->center);
}

static inline Bounds torus_bounds(const Object *object)
{
    double r = torus_tube(object);
    return (Bounds){{-1 - r, -r, -1 - r}, {1 + r, r, 1 + r}};
}

/* Its area is 2π·2πr. */
static inline Facets torus_facets(const Object *object)
{
    return (Facets){
        1, {vector_scale(vector_unit((Vector){1, 1, 1}), 4 * M_PI * M_PI * torus_tube(object))}};
}

static const ShapeKind torus_kind = {torus_fields, torus_check, torus_frame, torus_bounds,
                                     torus_facets};

/* Halves the interval from `low` to `high` until it is as narrow as floats allow. `is_past` is a
 * Mask, written in terms of `t`, that is false before the answer and true after it. */
#define BISECT(answer, low, high, is_past)                      \
    do {                                                        \
        Lanes step = ((high) - (low)) * 0.5f, t = (low) + step; \
        for (int round = 0; round < 26; round++) {              \
            step *= 0.5f;                                       \
            t += lanes_select(is_past, -step, step);            \
        }                                                       \
        (answer) = t;                                           \
    } while (0)

INLINE Mask torus_holds(Vec3 p, float r)
{
    Lanes across = lanes_sqrt(p.x * p.x + p.z * p.z) - 1;
    return lanes_less(across * across + p.y * p.y, lanes_of(r * r));
}

/* The surface is where f = (|p|² + 1 − r²)² − 4(x² + z²) is 0. Measured along a unit direction from
 * the line's closest approach to the centre, f = t⁴ + 2a·t² + 4b·t + c. Its formula for roots loses
 * too many digits in floats, so the roots are found by bisection. */
NOINLINE void torus_roots(const Ray *ray, float r, Spans *spans)
{
    Lanes scale = 1 / vec3_length(ray->direction);
    Vec3 d = vec3_scale(ray->direction, scale);
    Lanes middle = -vec3_dot(ray->origin, d);
    Ray line = {vec3_mul_add(d, middle, ray->origin), d};
    Vec3 o = line.origin;
    Lanes a = vec3_dot(o, o) + 1 - r * r - 2 * (d.x * d.x + d.z * d.z), b = 2 * o.y * d.y;

    /* f has at most two dips with a peak between them, where its slope t³ + a·t + b is 0. That
     * slope falls between −turn and turn, and rises elsewhere. */
    Lanes end = lanes_of(1.01f + r), turn = lanes_sqrt(lanes_above_zero(-a / 3)), dips[2], peak;
    BISECT(dips[0], -end, -turn, lanes_positive((t * t + a) * t + b));
    BISECT(peak, -turn, turn, lanes_negative((t * t + a) * t + b));
    BISECT(dips[1], turn, end, lanes_positive((t * t + a) * t + b));

    /* A dip that lies inside the tube has a root on each side of it. */
    Mask is_joined = torus_holds(ray_at(line, peak), r);
    for (int i = 0; i < 2; i++) {
        Span *span = &spans->items[i];
        *span = span_about(lanes_of(0), lanes_of(-1));
        Mask found = torus_holds(ray_at(line, dips[i]), r) | is_joined;
        found &= i ? ~is_joined : found;
        if (!mask_any(found))
            continue;
        Lanes inner = lanes_select(is_joined, peak, dips[i]), enter, leave;
        Lanes last = i ? end : lanes_select(is_joined, end, peak);
        BISECT(enter, i ? peak : -end, inner, torus_holds(ray_at(line, t), r));
        BISECT(leave, inner, last, ~torus_holds(ray_at(line, t), r));
        lanes_set(&span->enter, found, (middle + enter) * scale);
        lanes_set(&span->leave, found, (middle + leave) * scale);
    }
}

INLINE Spans torus_spans(const Object *object, Ray ray)
{
    Spans spans = {.count = 2};
    torus_roots(&ray, (float)torus_tube(object), &spans);
    return spans;
}

/* It points away from the nearest point of the circle. */
INLINE Vec3 torus_normal(const Object *object, Vec3 *p, Ints facet)
{
    (void)facet;
    Vec3 nearest = vec3_unit((Vec3){p->x + FLT_EPSILON * FLT_EPSILON, lanes_of(0), p->z});
    Vec3 n = vec3_unit(vec3_sub(*p, nearest));
    *p = vec3_mul_add(n, lanes_of((float)torus_tube(object)), nearest);
    return n;
}

INLINE Uv torus_uv(const Object *object, Vec3 p, Ints facet)
{
    (void)object, (void)facet;
    Lanes across = lanes_sqrt(p.x * p.x + p.z * p.z) - 1;
    return (Uv){longitude_of(p), 0.5f + lanes_atan2(p.y, across) * (0.5f / PI)};
}

/* The outer side has more area: up to t turns around the tube lies the share t + r·sin(2πt)/2π. */
INLINE Vec3 torus_sample(const Object *object, Ints facet, Square s)
{
    (void)facet;
    float r = (float)torus_tube(object);
    Lanes turns;
    BISECT(turns, lanes_of(0), lanes_of(1),
           lanes_less(s.u, t + r * (0.5f / PI) * lanes_circle(t).sin));
    Circle tube = lanes_circle(turns), around = lanes_circle(s.v);
    Lanes width = 1 + r * tube.cos;
    return (Vec3){width * around.cos, r * tube.sin, width * around.sin};
}

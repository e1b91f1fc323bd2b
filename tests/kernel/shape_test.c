/* Every shape in the list is watertight, has the area that it claims, and is sampled evenly. */
#include "renderer/shapes/dispatch.h"
#include "tests/kernel/chi_square.h"
#include "tests/support/scenes.h"
#include "tests/support/suite.h"

#define ROW(number, NAME, name) #name,
static const char *const names[] = {SHAPES(ROW, ROW)};

enum { LINES = 1 << 17 };

/* The shape with its defaults. The scene is for scene_destroy. */
static Primitive primitive_of(int number, Scene **scene)
{
    bool is_quad = strcmp(names[number], "quad") == 0;
    *scene = scenes_read("{'objects': [{'type': '%s'%s}]}", names[number],
                         is_quad ? ", 'corner': [0, 0, 0], 'u': [1, 0, 0], 'v': [0, 1, 0]" : "");
    const Object *object = (*scene)->objects.items;
    return (Primitive){.shape = (uint8_t)object->type, .object = object};
}

/* A count of points, and the sum over them of a function that has no symmetry. */
typedef struct {
    double count, sum;
} Tally;

static void tally_points(Tally *tally, Mask mask, Vec3 p, double weight)
{
    Lanes value = p.x * p.x + 2 * p.z * p.z + p.y * p.y + 0.3f * (p.x + p.y + p.z);
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        tally->count += weight * (mask_bits(mask) >> lane & 1);
        tally->sum += mask_bits(mask) >> lane & 1 ? weight * value[lane] : 0;
    }
}

static void tally_crossings(const Primitive *shape, Ray line, Tally *tally)
{
    if (shape_is_flat(shape->shape)) {
        Vec3 p = ray_at(line, -line.origin.y / line.direction.y);
        tally_points(tally, flat_contains(shape, p, vec3_zero()), p, 1);
        return;
    }
    Spans spans = solid_spans(shape, line);
    for (const Span *s = spans.items; s < spans.items + spans.count; s++) {
        tally_points(tally, lanes_at_most(s->enter, s->leave), ray_at(line, s->enter), 1);
        tally_points(tally, lanes_at_most(s->enter, s->leave), ray_at(line, s->leave), 1);
    }
}

/* Crofton's formula: a line through two random points of a sphere of radius r crosses a surface
 * inside it A/2πr² times on average, at points that are uniform by area. */
START_TEST(random_lines_agree_with_its_area_and_its_samples)
{
    Scene *scene;
    Primitive shape = primitive_of(_i, &scene);
    const ShapeKind *kind = shape_kind(shape.object->type);
    if (kind->bounds) {
        Bounds bounds = kind->bounds(shape.object);
        double r = vector_length(vector_max(vector_abs(bounds.min), vector_abs(bounds.max)));
        Facets facets = kind->facets(shape.object);
        Tally crossings = {0}, samples = {0};
        uint64_t state = 3;
        for (int i = 0; i < LINES; i += LANE_COUNT) {
            Vec3 a = sample_cap(square_at_random(&state), lanes_of(2)),
                 b = sample_cap(square_at_random(&state), lanes_of(2));
            tally_crossings(&shape, (Ray){vec3_scale(a, lanes_of((float)r)), vec3_sub(b, a)},
                            &crossings);
            for (int facet = 0; facet < facets.count; facet++)
                tally_points(&samples, mask_of(true),
                             shape_sample(&shape, ints_of(facet), square_at_random(&state)),
                             vector_length(facets.areas[facet]));
        }
        double ratio = crossings.count * 2 * M_PI * r * r / samples.count;
        ck_assert_msg(fabs(ratio - 1) < 0.03, "%s: its area is %g times what it claims", names[_i],
                      ratio);
        ck_assert_msg(fabs(crossings.sum / crossings.count - samples.sum / samples.count) < 0.025,
                      "%s: uneven samples", names[_i]);
    }
    scene_destroy(scene);
}
END_TEST

static Mask holds_origin(Spans spans)
{
    Mask holds = mask_of(false);
    for (const Span *s = spans.items; s < spans.items + spans.count; s++)
        holds |= lanes_negative(s->enter) & lanes_positive(s->leave) & lanes_are_finite(s->leave);
    return holds;
}

/* Rays start just under and just over the surface, and head for its seams and edges. */
START_TEST(no_ray_slips_out_of_a_solid)
{
    Scene *scene;
    Primitive shape = primitive_of(_i, &scene);
    uint64_t state = 5;
    for (int i = 0; i < 4096 && !shape_is_flat(shape.shape); i++) {
        int count = shape_kind(shape.object->type)->facets(shape.object).count;
        Square from = square_at_random(&state), to = square_at_random(&state);
        from = (Square){0.02f + 0.46f * from.u + 0.5f * (float)(i % 2), 0.02f + 0.96f * from.v};
        to.u = lanes_floor(4 * to.u + 0.5f) / 4 * BELOW_ONE;
        Vec3 sampled = shape_sample(&shape, ints_of(i / 2 % count), from), p = sampled;
        Vec3 n = vec3_unit(solid_normal(&shape, &p, ints_of(i / 2 % count)));
        ck_assert_msg(!mask_any(~lanes_less(vec3_length(vec3_sub(p, sampled)), lanes_of(1e-5f))),
                      "%s: a sample is off the surface", names[_i]);

        Vec3 target = shape_sample(&shape, ints_of(i / 8 % count), to);
        Vec3 under = vec3_mul_add(n, lanes_of(-1e-3f), p),
             over = vec3_mul_add(n, lanes_of(1e-3f), p);
        ck_assert_msg(
            !mask_any(~holds_origin(solid_spans(&shape, (Ray){under, vec3_sub(target, under)}))),
            "%s: a ray slips out", names[_i]);
        ck_assert_msg(
            !mask_any(holds_origin(solid_spans(&shape, (Ray){over, vec3_sub(target, over)}))),
            "%s: a point outside counts as inside", names[_i]);
    }
    scene_destroy(scene);
}
END_TEST

/* Two short steps between samples lie in the surface, so the normal is at right angles to both. */
static Mask is_normal(const Primitive *shape, Ints facet, Square s)
{
    Vec3 p = shape_sample(shape, facet, s), moved = p;
    Vec3 n = shape_is_flat(shape->shape) ? vec3_of((Float3){0, 1, 0})
                                         : vec3_unit(solid_normal(shape, &moved, facet));
    Vec3 a = vec3_unit(vec3_sub(shape_sample(shape, facet, (Square){s.u + 1e-3f, s.v}), p));
    Vec3 b = vec3_unit(vec3_sub(shape_sample(shape, facet, (Square){s.u, s.v + 1e-3f}), p));
    return lanes_less(lanes_abs(vec3_dot(n, a)) + lanes_abs(vec3_dot(n, b)), lanes_of(0.03f));
}

START_TEST(its_points_have_the_right_bounds_normals_and_uvs)
{
    enum { POINTS = 8192 };
    Scene *scene;
    Primitive shape = primitive_of(_i, &scene);
    const ShapeKind *kind = shape_kind(shape.object->type);
    uint64_t state = 9;
    int normals = 0, count = kind->facets ? kind->facets(shape.object).count : 0;
    ck_assert_int_le(count, MOST_FACETS);
    for (int i = 0; count > 0 && i < POINTS / LANE_COUNT; i++) {
        Square s = square_at_random(&state);
        Vec3 p = shape_sample(&shape, ints_of(i % count), s);
        Bounds bounds = kind->bounds(shape.object);
        Lanes beyond = vec3_largest(vec3_max(vec3_sub(p, vec3_of(float3_of(bounds.max))),
                                             vec3_sub(vec3_of(float3_of(bounds.min)), p)));
        ck_assert_msg(!mask_any(~lanes_less(beyond, lanes_of(1e-5f))), "%s: outside its bounds",
                      names[_i]);
        Uv uv = shape_uv(&shape, p, ints_of(i % count));
        ck_assert_msg(
            !mask_any(~lanes_less(lanes_max(lanes_abs(uv.u - 0.5f), lanes_abs(uv.v - 0.5f)),
                                  lanes_of(0.5001f))),
            "%s: (u, v) is not from 0 to 1", names[_i]);
        normals += mask_count(is_normal(&shape, ints_of(i % count), s));
    }
    /* A few steps cross an edge. */
    ck_assert_msg(count == 0 || normals > 0.97 * POINTS, "%s: wrong normals", names[_i]);
    scene_destroy(scene);
}
END_TEST

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, random_lines_agree_with_its_area_and_its_samples, 0,
                        COUNT_OF(names));
    tcase_add_loop_test(tests, its_points_have_the_right_bounds_normals_and_uvs, 0,
                        COUNT_OF(names));
    tcase_add_loop_test(tests, no_ray_slips_out_of_a_solid, 0, COUNT_OF(names));
}

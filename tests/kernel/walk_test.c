/* A walk through the hierarchy must find what trying every ball in turn finds. */
#include <stdlib.h>

#include "renderer/geometry/intersect.h"
#include "tests/support/dice.h"
#include "tests/support/suite.h"

typedef enum { SCATTERED, COINCIDENT, IN_A_ROW, DOUBLING, ARRANGEMENTS } Arrangement;

static Primitive ball_of(Arrangement arrangement, int i)
{
    Primitive p = {.shape = SHAPE_BALL, .meets = i % 3 ? MEETS_SIGHT | MEETS_OPAQUE : MEETS_SIGHT};
    p.ball.center = dice_point(arrangement == SCATTERED ? 4 : 0);
    p.ball.radius = arrangement == SCATTERED ? dice_between(0.01, 0.4) : 1;
    if (arrangement == IN_A_ROW)
        p.ball.center.x = (float)i / 4 - 4;
    if (arrangement == DOUBLING) /* the heuristic peels these off one by one */
        p.ball.center.x = powf(1.02f, (float)(i % 2000)) - 4;
    return p;
}

static Geometry geometry_of(Arrangement arrangement, int count)
{
    Geometry geometry = {.primitives = calloc(count, sizeof(Primitive)), .count = count};
    BvhItem *items = calloc(count, sizeof *items);
    ck_assert(geometry.primitives && items);
    for (int i = 0; i < count; i++) {
        Primitive p = geometry.primitives[i] = ball_of(arrangement, i);
        Float3 c = p.ball.center;
        float r = p.ball.radius;
        items[i] = (BvhItem){.min = {c.x - r, c.y - r, c.z - r},
                             .id = i,
                             .max = {c.x + r, c.y + r, c.z + r},
                             .flags = p.meets};
    }
    Error error;
    ck_assert(bvh_build(&geometry.bvh, items, count, NULL, &error));
    free(items);
    return geometry;
}

/* From tight bundles to rays with nothing in common, and some along an axis. */
static Ray random_packet(void)
{
    Ray ray = {vec3_of(dice_point(5)), vec3_of(dice_point(1))};
    if (dice_between(0, 4) < 1)
        ray = (Ray){vec3_of(dice_point(1)), vec3_of((Float3){1, 0, 0})};
    double radius = dice_between(0, 3) < 1 ? 0 : pow(10, dice_between(-4, 0.5));
    double spread = dice_between(0, 3) < 1 ? 0 : pow(10, dice_between(-4, 0.5));
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        Mask one = mask_of_bits(1u << lane);
        vec3_set(&ray.origin, one, vec3_add(ray.origin, vec3_of(dice_point(radius))));
        vec3_set(&ray.direction, one, vec3_add(ray.direction, vec3_of(dice_point(spread))));
    }
    return (Ray){ray.origin, vec3_unit(ray.direction)};
}

static Hit try_every_ball(const Geometry *geometry, Ray ray, Mask active, Lanes far, unsigned meets)
{
    Search search = search_start(ray, active, lanes_of(0), far);
    for (size_t i = 0; i < geometry->count; i++)
        if (geometry->primitives[i].meets & meets)
            ball_intersect(&search, FIND_NEAREST, active, &geometry->primitives[i], (int32_t)i);
    return search.hit;
}

static int compare_one_packet(const Geometry *geometry)
{
    Ray ray = random_packet();
    Mask active = mask_of_bits(dice_between(0, 2) < 1 ? 0xFFFF : (unsigned)dice_between(0, 65535));
    Lanes far = lanes_of(dice_between(0, 2) < 1 ? INFINITY : dice_between(0, 8));
    unsigned meets = dice_between(0, 2) < 1 ? MEETS_SIGHT : MEETS_OPAQUE;
    Hit expected = try_every_ball(geometry, ray, active, far, meets), found;
    geometry_nearest(geometry, &ray, active, lanes_of(0), far, scope_of(meets), &found);
    ck_assert_uint_eq(mask_bits(~ints_are(found.primitive - expected.primitive, 0)), 0);
    ck_assert_uint_eq(mask_bits(geometry_clear(geometry, &ray, active, far, scope_of(meets))),
                      mask_bits(active & ~hit_found(&expected)));
    return mask_count(hit_found(&expected));
}

START_TEST(a_walk_finds_what_brute_force_finds)
{
    static const int counts[] = {1, 2, 16, 17, 300, 3000};
    int hits = 0;
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        Geometry geometry = geometry_of(_i, counts[i]);
        for (int round = 0; round < 300; round++)
            hits += compare_one_packet(&geometry);
        bvh_free(&geometry.bvh);
        free(geometry.primitives);
    }
    ck_assert_int_gt(hits, 100 * LANE_COUNT);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_walk_finds_what_brute_force_finds, 0, ARRANGEMENTS);
}

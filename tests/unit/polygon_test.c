#include "renderer/geometry/polygon.h"

#include <stdlib.h>

#include "renderer/base/bytes.h"
#include "renderer/base/vector.h"
#include "tests/support/samples.h"
#include "tests/support/suite.h"

enum { MOST_CORNERS = 40000 };

static float positions[3 * MOST_CORNERS];
static uint32_t indices[MOST_CORNERS], triangles[3 * MOST_CORNERS];
static size_t count;

static void add(double x, double y)
{
    positions[3 * count] = (float)x;
    positions[3 * count + 1] = (float)y;
    positions[3 * count + 2] = 0;
    indices[count] = (uint32_t)count;
    count++;
}

static void add_all(const double (*points)[2], size_t length)
{
    count = 0;
    for (size_t i = 0; i < length; i++)
        add(points[i][0], points[i][1]);
}

static Vector area_of(size_t a, size_t b, size_t c)
{
    Vector origin = vector_from_floats(positions + 3 * a);
    return vector_cross(vector_sub(vector_from_floats(positions + 3 * b), origin),
                        vector_sub(vector_from_floats(positions + 3 * c), origin));
}

/* Signed areas always add up to the polygon's, so the triangles tile it if none is turned over. */
static void check_tiling(void)
{
    ck_assert(polygon_triangulate(positions, indices, count, triangles));
    Vector whole = {0, 0, 0};
    double sum = 0;
    for (size_t i = 0; i + 2 < count; i++) {
        whole = vector_add(whole, area_of(0, i + 1, i + 2));
        sum += vector_length(area_of(triangles[3 * i], triangles[3 * i + 1], triangles[3 * i + 2]));
    }
    ck_assert_double_eq_tol(sum / vector_length(whole), 1, 1e-9);
}

START_TEST(a_convex_polygon_is_a_fan)
{
    static const double points[][2] = {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {0, 1}};
    static const uint32_t fan[] = {0, 1, 2, 0, 2, 3, 0, 3, 4};
    add_all(points, COUNT_OF(points));
    check_tiling();
    ck_assert_mem_eq(triangles, fan, sizeof fan);
}

START_TEST(a_hole_joined_by_a_slit_stays_open)
{
    static const double points[][2] = {{0, 0}, {4, 0}, {4, 4}, {0, 4}, {0, 0},
                                       {1, 1}, {1, 3}, {3, 3}, {3, 1}, {1, 1}};
    add_all(points, COUNT_OF(points));
    check_tiling();
}

START_TEST(a_repeated_corner_hides_no_notch)
{
    static const double points[][2] = {{2, 1}, {1, 1}, {1, 1}, {1, 2}, {0, 2}, {0, 0}, {2, 0}};
    for (size_t start = 0; start < COUNT_OF(points); start++) {
        count = 0;
        for (size_t i = start; i < start + COUNT_OF(points); i++)
            add(points[i % COUNT_OF(points)][0], points[i % COUNT_OF(points)][1]);
        check_tiling();
    }
}

static void make_star(size_t corners, double direction, uint64_t *state)
{
    for (count = 0; count < corners;) {
        double angle = direction * 2 * M_PI * (double)count / (double)corners;
        double radius = 0.1 + sample_random(state);
        add(radius * cos(angle), radius * sin(angle));
    }
}

START_TEST(random_stars_are_tiled_in_any_plane_and_direction)
{
    uint64_t state = 1;
    for (size_t round = 0; round < 600; round++) {
        make_star(4 + round % 37, round % 2 ? 1 : -1, &state);
        for (size_t i = 0; i < count; i++) {
            float *p = positions + 3 * i, x = p[0], y = p[1];
            p[round % 3] = x;
            p[(round + 1) % 3] = y;
            p[(round + 2) % 3] = 7;
        }
        check_tiling();
    }
}

START_TEST(random_skylines_with_corners_in_line_are_tiled)
{
    uint64_t state = 2;
    for (int round = 0; round < 600; round++) {
        int width = 2 + round % 12;
        count = 0;
        for (int x = 0; x <= width; x++)
            add(x, 0);
        for (int x = width; x > 0; x--) {
            double height = 1 + floor(3 * sample_random(&state));
            add(x, height);
            add(x - 1, height);
        }
        check_tiling();
    }
}

/* The budget of steps is linear in the corners, so a right answer also shows the work was. */
START_TEST(huge_stars_combs_and_spirals_are_tiled)
{
    uint64_t state = 3;
    make_star(MOST_CORNERS, 1, &state);
    check_tiling();

    count = 0;
    add(0, -1);
    for (int x = MOST_CORNERS - 2; x >= 0; x--)
        add(x, x % 2 ? 1000 : 0);
    check_tiling();

    for (count = 0; count < MOST_CORNERS;) {
        bool back = count >= MOST_CORNERS / 2;
        double angle = 0.05 * (double)(back ? MOST_CORNERS - 1 - count : count);
        double radius = angle + (back ? 5 : 8);
        add(radius * cos(angle), radius * sin(angle));
    }
    check_tiling();
}

START_TEST(a_scribble_still_uses_every_corner)
{
    static bool used[MOST_CORNERS];
    uint64_t state = 4;
    for (count = 0; count < MOST_CORNERS / 4;) {
        double x = sample_random(&state);
        add(x, sample_random(&state));
    }
    ck_assert(polygon_triangulate(positions, indices, count, triangles));
    size_t distinct = 0;
    for (size_t i = 0; i < 3 * (count - 2); i++) {
        distinct += triangles[i] < count && !used[triangles[i]];
        used[triangles[i]] = true;
    }
    ck_assert_uint_eq(distinct, count);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_test(tests, a_convex_polygon_is_a_fan);
    tcase_add_test(tests, a_hole_joined_by_a_slit_stays_open);
    tcase_add_test(tests, a_repeated_corner_hides_no_notch);
    tcase_add_test(tests, random_stars_are_tiled_in_any_plane_and_direction);
    tcase_add_test(tests, random_skylines_with_corners_in_line_are_tiled);
    tcase_add_test(tests, huge_stars_combs_and_spirals_are_tiled);
    tcase_add_test(tests, a_scribble_still_uses_every_corner);
}

/* The lane operations and elementary functions, against the C library in double precision. */
#include <stdlib.h>

#include "renderer/base/lanes_math.h"
#include "tests/support/suite.h"

enum { ROUNDS = 20000 };

static Lanes random_lanes(unsigned short seed[3], double least, double most)
{
    Lanes x = {0};
    for (int lane = 0; lane < LANE_COUNT; lane++)
        x[lane] = (float)(least + (most - least) * erand48(seed));
    return x;
}

static void track(double *worst, double error)
{
    *worst = error <= *worst || isnan(*worst) ? *worst : error;
}

START_TEST(exp_log_and_pow_are_good_to_a_few_last_places)
{
    unsigned short seed[3] = {1};
    double exp_error = 0, log_error = 0, pow_error = 0;
    for (int round = 0; round < ROUNDS; round++) {
        Lanes e = random_lanes(seed, -120, 120), x = lanes_exp2(e), back = lanes_log2(x);
        Lanes n = random_lanes(seed, 0, 5000), c = 1 - random_lanes(seed, 0, 1) * 10 / (n + 10);
        Lanes power = lanes_pow(c, n);
        for (int i = 0; i < LANE_COUNT; i++) {
            track(&exp_error, fabs(x[i] / exp2((double)e[i]) - 1));
            track(&log_error, fabs(back[i] / log2((double)x[i]) - 1));
            track(&pow_error, fabs(power[i] - pow((double)c[i], (double)n[i])));
        }
    }
    ck_assert_double_lt(exp_error, 4e-7);
    ck_assert_double_lt(log_error, 4e-7);
    ck_assert_double_lt(pow_error, 4e-7);
}

START_TEST(pow_has_its_edge_cases)
{
    static const float cases[][3] = {{0, 0, 1},     {-1, 0, 1},       {0, 5, 0},  {-0.5f, 2, 0},
                                     {1, 1e30f, 1}, {0.5f, 1e30f, 0}, {NAN, 2, 0}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        ck_assert_float_eq(lanes_pow(lanes_of(cases[i][0]), lanes_of(cases[i][1]))[0], cases[i][2]);
}

START_TEST(angles_are_good_to_a_few_last_places)
{
    unsigned short seed[3] = {2};
    double circle_error = 0, atan_error = 0;
    for (int round = 0; round < ROUNDS; round++) {
        Lanes turns = random_lanes(seed, 0, 1);
        Circle p = lanes_circle(turns);
        Lanes angle = lanes_atan2(p.sin, p.cos);
        for (int i = 0; i < LANE_COUNT; i++) {
            track(&circle_error,
                  hypot(p.cos[i] - cos(2 * M_PI * turns[i]), p.sin[i] - sin(2 * M_PI * turns[i])));
            track(&atan_error, fabs(angle[i] - atan2((double)p.sin[i], (double)p.cos[i])));
        }
    }
    ck_assert_double_lt(circle_error, 3e-7);
    ck_assert_double_lt(atan_error, 5e-7);
    ck_assert_float_eq(lanes_atan2(lanes_of(0), lanes_of(0))[0], 0);
}

START_TEST(floor_is_exact)
{
    static const float cases[] = {0,          0.5f,        -0.5f, -1,     -1.0000001f,
                                  8388607.5f, -8388607.5f, 3e9f,  -1e30f, INFINITY};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        ck_assert_float_eq(lanes_floor(lanes_of(cases[i]))[0], floorf(cases[i]));
}

START_TEST(every_mask_counts_and_packs_its_lanes)
{
    Lanes numbers = lanes_from_ints(lane_numbers());
    int wrong = 0;
    for (unsigned bits = 1; bits < 1u << LANE_COUNT; bits++) {
        Mask mask = mask_of_bits(bits);
        Lanes packed = lanes_permute(numbers, mask_packing(mask));
        int count = 0;
        for (int lane = 0; lane < LANE_COUNT; lane++)
            if (bits >> lane & 1)
                wrong += packed[count++] != (float)lane;
        wrong += mask_bits(mask) != bits || mask_count(mask) != count;
        wrong += lanes_largest(lanes_mask(mask, numbers))[bits % LANE_COUNT] != packed[count - 1];
    }
    ck_assert_int_eq(wrong, 0);
    ck_assert_uint_eq(bits_count(0xFFFF), 16);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_test(tests, exp_log_and_pow_are_good_to_a_few_last_places);
    tcase_add_test(tests, pow_has_its_edge_cases);
    tcase_add_test(tests, angles_are_good_to_a_few_last_places);
    tcase_add_test(tests, floor_is_exact);
    tcase_add_test(tests, every_mask_counts_and_packs_its_lanes);
}

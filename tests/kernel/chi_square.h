/* Pearson's test of a sampler against its density, on a grid over the unit square. The chance is
 * seeded, so a result never changes. */
#pragma once

#include "renderer/base/sampling.h"
#include "tests/support/samples.h"

enum { GRID = 12, CELL_COUNT = GRID * GRID, STEPS = 48, DRAWS = 1 << 16 };

/* A sampler gives a place, and may leave the square; the density is per unit of its area. */
typedef struct {
    Square (*draw)(const void *context, Square first, Square second);
    Lanes (*pdf)(const void *context, Square place);
    const void *context;
} Sampler;

INLINE Square square_at_random(uint64_t *state)
{
    Square s = {0};
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        s.u[lane] = (float)sample_random(state) * BELOW_ONE;
        s.v[lane] = (float)sample_random(state) * BELOW_ONE;
    }
    return s;
}

/* Lambert's equal-area map of the sphere, so that a density per solid angle is 4π times as large.
 */
INLINE Square square_of_direction(Vec3 d)
{
    Square s = {0.5f - 0.5f * d.z, lanes_of(0)};
    for (int lane = 0; lane < LANE_COUNT; lane++)
        s.v[lane] = (float)fmod(atan2f(d.y[lane], d.x[lane]) / (2 * M_PI) + 1, 1) * BELOW_ONE;
    return s;
}

INLINE Vec3 direction_of_square(Square s)
{
    return direction_at(1 - 2 * s.u, 2 * lanes_sqrt(s.u * (1 - s.u)), s.v);
}

/* Both tables have a last entry for what leaves the square. */

static void count_draws(const Sampler *sampler, double *observed)
{
    uint64_t state = 1;
    for (int i = 0; i < DRAWS; i += LANE_COUNT) {
        Square first = square_at_random(&state), second = square_at_random(&state);
        Square s = sampler->draw(sampler->context, first, second);
        for (int lane = 0; lane < LANE_COUNT; lane++) {
            float u = s.u[lane], v = s.v[lane];
            bool inside = u >= 0 && u < 1 && v >= 0 && v < 1;
            observed[inside ? (int)(v * GRID) * GRID + (int)(u * GRID) : CELL_COUNT]++;
        }
    }
}

static void integrate_density(const Sampler *sampler, double *expected)
{
    const int side = GRID * STEPS;
    expected[CELL_COUNT] = DRAWS;
    for (int y = 0; y < side; y++) {
        for (int x = 0; x < side; x += LANE_COUNT) {
            Square s = {(lanes_from_ints(x + lane_numbers()) + 0.5f) / (float)side,
                        lanes_of(((float)y + 0.5f) / (float)side)};
            Lanes draws = sampler->pdf(sampler->context, s) * ((float)DRAWS / (float)(side * side));
            for (int lane = 0; lane < LANE_COUNT; lane++) {
                expected[y / STEPS * GRID + x / STEPS] += draws[lane];
                expected[CELL_COUNT] -= draws[lane];
            }
        }
    }
}

/* How many standard deviations χ² lies above its mean (Wilson and Hilferty). Cells that expect few
 * draws are pooled, and the pool is allowed the integral's own error. */
static inline double chi_square_deviations(Sampler sampler)
{
    double observed[CELL_COUNT + 1] = {0}, expected[CELL_COUNT + 1] = {0};
    double chi2 = 0, cells = 0, pool_observed = 0, pool_expected = 0;
    count_draws(&sampler, observed);
    integrate_density(&sampler, expected);
    for (int i = 0; i <= CELL_COUNT; i++) {
        if (expected[i] >= (i < CELL_COUNT ? 10 : DRAWS / 200)) {
            chi2 += pow(observed[i] - expected[i], 2) / expected[i];
            cells++;
        } else {
            pool_observed += observed[i];
            pool_expected += expected[i];
        }
    }
    chi2 += pow(pool_observed - pool_expected, 2) / fmax(pool_expected, DRAWS / 200.0);
    return (cbrt(chi2 / cells) - 1 + 2 / (9 * cells)) / sqrt(2 / (9 * cells));
}

/* A right sampler passes 4 deviations once in 30,000 seeds. */
#define ASSERT_FITS(...) ck_assert_double_lt(chi_square_deviations((Sampler){__VA_ARGS__}), 4)

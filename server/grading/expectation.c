#include "server/grading/expectation.h"

static inline int larger(int a, int b)
{
    return a > b ? a : b;
}

static inline int smaller(int a, int b)
{
    return a < b ? a : b;
}

Expectation expectation_of(const Image *image)
{
    Expectation expectation = {image, image, .distortion.source = {0, 1, 2}};
    for (int level = 0; level < 256; level++)
        expectation.distortion.low[level] = expectation.distortion.high[level] = (uint8_t)level;
    return expectation;
}

/* Against the range of all expected pixels up to `reach` away. */
static inline __attribute__((always_inline)) Miss
miss_within(const Expectation *e, const Image *found, int x, int y, int reach)
{
    const Distortion *d = &e->distortion;
    const uint8_t *pixel = pixel_at(found, x, y);
    x = d->flip_x ? found->width - 1 - x : x;
    y = d->flip_y ? found->height - 1 - y : y;
    int left = reach ? larger(x - reach, 0) : x, top = reach ? larger(y - reach, 0) : y;
    int right = reach ? smaller(x + reach, found->width - 1) : x;
    int bottom = reach ? smaller(y + reach, found->height - 1) : y;
    Miss miss = {0, 0};
    for (int channel = 0; channel < 3; channel++) {
        int least = 255, most = 0;
        for (int row = top; row <= bottom; row++) {
            for (int column = left; column <= right; column++) {
                least = smaller(least, pixel_at(e->dark, column, row)[d->source[channel]]);
                most = larger(most, pixel_at(e->bright, column, row)[d->source[channel]]);
            }
        }
        miss.over = larger(miss.over, pixel[channel] - d->high[most]);
        miss.under = larger(miss.under, d->low[least] - pixel[channel]);
    }
    return miss;
}

int expectation_error(const Expectation *expectation, const Image *found, int x, int y)
{
    return miss_size(miss_within(expectation, found, x, y, 0));
}

Miss expectation_judge(const Expectation *expectation, const Image *found, int x, int y,
                       const CompareOptions *options)
{
    int tolerance = (int)options->tolerance;
    Miss miss = miss_within(expectation, found, x, y, 0);
    if (miss_size(miss) > tolerance && options->forgive_edges)
        miss = miss_within(expectation, found, x, y, 1);
    return miss_size(miss) > tolerance ? miss : (Miss){0, 0};
}

bool expectation_fit(const Expectation *expectation, const Image *found,
                     const CompareOptions *options, const Runner *runner, uint8_t *bad, Fit *fit,
                     Error *error)
{
    size_t bad_count = 0, error_sum = 0;
    for (int y = 0; y < found->height; y++) {
        if (!runner_keep_going(runner))
            return error_stopped(error);
        for (int x = 0; x < found->width; x++) {
            size_t off = (size_t)miss_size(miss_within(expectation, found, x, y, 0));
            error_sum += off;
            if (off <= options->tolerance ||
                miss_size(expectation_judge(expectation, found, x, y, options)) == 0)
                continue;
            bad_count++;
            if (bad)
                bad[(size_t)y * (size_t)found->width + (size_t)x] = 1;
        }
    }
    *fit = (Fit){(double)bad_count, (double)error_sum};
    return true;
}

#include "server/grading/expectation.h"

#include <string.h>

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

/* The place in the rendered image that the distortion brings to (x, y). */
static inline Spot source_of(const Distortion *d, const Image *found, int x, int y)
{
    return (Spot){d->flip_x ? found->width - 1 - x : x, d->flip_y ? found->height - 1 - y : y};
}

/* Against what the distortion makes of the colours from `least` to `most`. */
static inline Miss miss_of(const Distortion *d, const uint8_t *pixel, const uint8_t *least,
                           const uint8_t *most)
{
    int r = d->source[0], g = d->source[1], b = d->source[2];
    int over = larger(larger(pixel[0] - d->high[most[r]], pixel[1] - d->high[most[g]]),
                      pixel[2] - d->high[most[b]]);
    int under = larger(larger(d->low[least[r]] - pixel[0], d->low[least[g]] - pixel[1]),
                       d->low[least[b]] - pixel[2]);
    return (Miss){larger(over, 0), larger(under, 0)};
}

static inline Miss miss_of_pixel(const Expectation *e, const Image *found, int x, int y)
{
    Spot at = source_of(&e->distortion, found, x, y);
    return miss_of(&e->distortion, pixel_at(found, x, y), pixel_at(e->dark, at.x, at.y),
                   pixel_at(e->bright, at.x, at.y));
}

/* One pixel's channels, in the first four of a vector's bytes, so that one instruction compares
 * them all. */
typedef uint8_t Channels __attribute__((vector_size(16)));

static inline Channels channels_at(const Image *image, int x, int y)
{
    uint32_t word;
    memcpy(&word, pixel_at(image, x, y), sizeof word);
    return (Channels)(uint32_t __attribute__((vector_size(16)))){word};
}

/* Most of the time of a failing comparison goes here. */
static Miss miss_of_neighbourhood(const Expectation *e, const Image *found, int x, int y)
{
    Spot at = source_of(&e->distortion, found, x, y);
    int columns[3] = {larger(at.x - 1, 0), at.x, smaller(at.x + 1, found->width - 1)};
    int rows[3] = {larger(at.y - 1, 0), at.y, smaller(at.y + 1, found->height - 1)};
    uint8_t most[sizeof(Channels)] = {0}, least[sizeof(Channels)];
    memset(least, 255, sizeof least);
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++) {
        Channels dark = channels_at(e->dark, columns[i % 3], rows[i / 3]);
        Channels bright = channels_at(e->bright, columns[i % 3], rows[i / 3]);
        for (size_t c = 0; c < sizeof(Channels); c++) {
            least[c] = dark[c] < least[c] ? dark[c] : least[c];
            most[c] = bright[c] > most[c] ? bright[c] : most[c];
        }
    }
    return miss_of(&e->distortion, pixel_at(found, x, y), least, most);
}

int expectation_error(const Expectation *expectation, const Image *found, int x, int y)
{
    return miss_size(miss_of_pixel(expectation, found, x, y));
}

/* `miss` is the pixel's own. */
static inline Miss forgive(const Expectation *e, const Image *found, int x, int y,
                           const CompareOptions *options, Miss miss)
{
    int tolerance = (int)options->tolerance;
    if (miss_size(miss) > tolerance && options->forgive_edges)
        miss = miss_of_neighbourhood(e, found, x, y);
    return miss_size(miss) > tolerance ? miss : (Miss){0, 0};
}

Miss expectation_judge(const Expectation *expectation, const Image *found, int x, int y,
                       const CompareOptions *options)
{
    return forgive(expectation, found, x, y, options, miss_of_pixel(expectation, found, x, y));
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
            Miss miss = miss_of_pixel(expectation, found, x, y);
            error_sum += (size_t)miss_size(miss);
            if (miss_size(forgive(expectation, found, x, y, options, miss)) == 0)
                continue;
            bad_count++;
            if (bad)
                bad[(size_t)y * (size_t)found->width + (size_t)x] = 1;
        }
    }
    *fit = (Fit){.bad = (double)bad_count, .error = (double)error_sum};
    return true;
}

#include "server/grading/compare.h"

#include <math.h>
#include <stdlib.h>

#include "server/grading/expectation.h"
#include "server/grading/keys.h"

const CompareOptions default_compare_options = {
    .tolerance = 2, .forgive_edges = true, .max_bad = 0.001, .block = 1};

bool compare_options_read(json_t *object, CompareOptions *options, Error *error)
{
    static const Key keys[] = {
        {"tolerance", KEY_WHOLE, .offset = offsetof(CompareOptions, tolerance),
         .most = COMPARE_MOST_TOLERANCE},
        {"forgive_edges", KEY_FLAG, .offset = offsetof(CompareOptions, forgive_edges)},
        {"max_bad", KEY_NUMBER, .offset = offsetof(CompareOptions, max_bad), .most = 1},
        {"block", KEY_WHOLE, .offset = offsetof(CompareOptions, block), .least = 1,
         .most = COMPARE_MOST_BLOCK},
        {0},
    };
    return keys_read(object, keys, options, error);
}

/* A square of pixels, cut short at the image's right and bottom. */
typedef struct {
    int left, top, right, bottom;
} Square;

static Square square_at(const Image *image, int left, int top, int side)
{
    return (Square){left, top, left + side < image->width ? left + side : image->width,
                    top + side < image->height ? top + side : image->height};
}

static size_t square_area(Square square)
{
    return (size_t)(square.right - square.left) * (size_t)(square.bottom - square.top);
}

static void take_mean(const Image *image, Square square, uint8_t mean[4])
{
    size_t sums[4] = {0}, area = square_area(square);
    for (int y = square.top; y < square.bottom; y++)
        for (int x = square.left; x < square.right; x++)
            for (int channel = 0; channel < 4; channel++)
                sums[channel] += pixel_at(image, x, y)[channel];
    for (int channel = 0; channel < 4; channel++)
        mean[channel] = (uint8_t)((sums[channel] + area / 2) / area);
}

bool compare_take_means(const Image *image, size_t block, Image *means, Error *error)
{
    int side = (int)block;
    *means = *image;
    if (side == 1)
        return true;
    means->width = (image->width + side - 1) / side;
    means->height = (image->height + side - 1) / side;
    uint8_t *out = means->pixels = malloc(4 * pixel_count(means));
    if (!out)
        return error_no_memory(error);
    for (int top = 0; top < image->height; top += side)
        for (int left = 0; left < image->width; left += side, out += 4)
            take_mean(image, square_at(image, left, top, side), out);
    return true;
}

void compare_release_means(Image *means, size_t block)
{
    if (block > 1)
        image_free(means);
}

/* Rec. 601, in 256ths. */
static int64_t luma(const uint8_t *pixel)
{
    return 77 * pixel[0] + 150 * pixel[1] + 29 * pixel[2];
}

/* Wang, Bovik, Sheikh and Simoncelli's structural similarity, of one window's luma. */
static double window_ssim(const Comparison *c, Square window)
{
    int64_t sum_a = 0, sum_b = 0, squares = 0, products = 0;
    for (int y = window.top; y < window.bottom; y++) {
        for (int x = window.left; x < window.right; x++) {
            int64_t a = luma(pixel_at(&c->found, x, y)), b = luma(pixel_at(&c->expected, x, y));
            sum_a += a;
            sum_b += b;
            squares += a * a + b * b;
            products += a * b;
        }
    }
    int64_t n = (int64_t)square_area(window), means = sum_a * sum_a + sum_b * sum_b;
    double range = 255.0 * 256 * (double)n;
    double c1 = 0.01 * 0.01 * range * range, c2 = 0.03 * 0.03 * range * range;
    return ((double)(2 * sum_a * sum_b) + c1) / ((double)means + c1) *
           ((double)(2 * (n * products - sum_a * sum_b)) + c2) /
           ((double)(n * squares - means) + c2);
}

static uint64_t add_errors(Comparison *c, Square window)
{
    uint32_t squares = 0;
    int most = c->max_error;
    for (int y = window.top; y < window.bottom; y++) {
        const uint8_t *a = pixel_at(&c->found, window.left, y);
        const uint8_t *b = pixel_at(&c->expected, window.left, y);
        for (int x = window.left; x < window.right; x++, a += 4, b += 4) {
            for (int channel = 0; channel < 3; channel++) {
                int off = abs(a[channel] - b[channel]);
                squares += (uint32_t)(off * off);
                most = off > most ? off : most;
            }
        }
    }
    c->max_error = most;
    return squares;
}

static bool measure(Comparison *c, const Runner *runner, Error *error)
{
    enum { WINDOW = 8 };
    uint64_t squares = 0;
    double similarity = 0, count = (double)pixel_count(&c->found);
    for (int top = 0; top < c->found.height; top += WINDOW) {
        if (!runner_keep_going(runner))
            return error_stopped(error);
        for (int left = 0; left < c->found.width; left += WINDOW) {
            Square window = square_at(&c->found, left, top, WINDOW);
            uint64_t added = add_errors(c, window);
            squares += added;
            similarity += (added ? window_ssim(c, window) : 1) * (double)square_area(window);
        }
    }
    c->rmse = sqrt((double)squares / (3 * count));
    c->ssim = similarity / count;
    return true;
}

static size_t area_of_bad_blocks(const Comparison *c)
{
    int side = (int)c->options.block;
    size_t area = 0;
    const uint8_t *bad = c->bad;
    for (int y = 0; y < c->found.height; y++)
        for (int x = 0; x < c->found.width; x++)
            if (*bad++)
                area += square_area(square_at(c->submission, x * side, y * side, side));
    return area;
}

bool compare_images(const Image *submission, const Image *reference, const CompareOptions *options,
                    const Runner *runner, Comparison *c, Error *error)
{
    *c = (Comparison){.options = *options, .submission = submission, .reference = reference};
    if (!compare_take_means(submission, options->block, &c->found, error) ||
        !compare_take_means(reference, options->block, &c->expected, error))
        return false;
    c->bad = calloc(pixel_count(&c->found), 1);
    if (!c->bad)
        return error_no_memory(error);
    Expectation plain = expectation_of(&c->expected);
    Fit fit = {0};
    if (!measure(c, runner, error) ||
        ((size_t)c->max_error > options->tolerance &&
         !expectation_fit(&plain, &c->found, options, runner, c->bad, &fit, error)))
        return false;
    c->bad_pixels = options->block == 1 ? (size_t)fit.bad : area_of_bad_blocks(c);
    c->bad_share = (double)c->bad_pixels / (double)pixel_count(submission);
    c->pass = c->bad_share <= options->max_bad;
    return true;
}

void comparison_free(Comparison *c)
{
    compare_release_means(&c->found, c->options.block);
    compare_release_means(&c->expected, c->options.block);
    free(c->bad);
    *c = (Comparison){0};
}

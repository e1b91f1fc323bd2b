#include "server/grading/compare.h"

#include <math.h>
#include <string.h>

#include "server/grading/marks.h"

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

void compare_make_visible(uint8_t *pixels, size_t count, bool ignores_alpha)
{
    for (uint8_t *pixel = pixels; pixel < pixels + 4 * count; pixel += 4) {
        pixel[3] = ignores_alpha ? 255 : pixel[3];
        for (int channel = 0; pixel[3] < 255 && channel < 3; channel++)
            pixel[channel] = (uint8_t)((pixel[channel] * pixel[3] + 127) / 255);
    }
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
        const uint8_t *mark = &c->marks[(size_t)y * (size_t)c->found.width + (size_t)window.left];
        if (memcmp(a, b, 4 * (size_t)(window.right - window.left)) == 0)
            continue;
        for (int x = window.left; x < window.right; x++, a += 4, b += 4) {
            if (*mark++ == MARK_IGNORED)
                continue;
            for (int channel = 0; channel < 3; channel++)
                squares += (uint32_t)((a[channel] - b[channel]) * (a[channel] - b[channel]));
            most = pixel_error(a, b) > most ? pixel_error(a, b) : most;
        }
    }
    c->max_error = most;
    return squares;
}

bool compare_measure(Comparison *c, const Runner *runner, Error *error)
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

static size_t area_marked(const Comparison *c, Mark mark)
{
    int side = (int)c->options.block;
    size_t area = 0;
    const uint8_t *marks = c->marks;
    for (int y = 0; y < c->found.height; y++)
        for (int x = 0; x < c->found.width; x++)
            if (*marks++ == mark)
                area += square_area(square_at(c->submission, x * side, y * side, side));
    return area;
}

static size_t block_of(const Comparison *c, int x, int y)
{
    return (size_t)y / c->options.block * (size_t)c->found.width + (size_t)x / c->options.block;
}

/* A block is ignored if any of its pixels is light and visible in the mask. */
static void apply_mask(Comparison *c, const Image *mask)
{
    for (int y = 0; y < mask->height; y++)
        for (int x = 0; x < mask->width; x++)
            if (luma(pixel_at(mask, x, y)) >= 128 * 256 && pixel_at(mask, x, y)[3] >= 128)
                c->marks[block_of(c, x, y)] = MARK_IGNORED;
}

static size_t count_pixels(const Comparison *c)
{
    const Image *objects = c->coverage.objects;
    size_t count = 0;
    if (c->options.max_bad_of == MAX_BAD_OF_IMAGE)
        return pixel_count(c->submission) - (c->coverage.mask ? area_marked(c, MARK_IGNORED) : 0);
    for (int y = 0; y < objects->height; y++)
        for (int x = 0; x < objects->width; x++)
            count +=
                luma(pixel_at(objects, x, y)) > 0 && c->marks[block_of(c, x, y)] != MARK_IGNORED;
    return count;
}

static bool judge(Comparison *c, const Runner *runner, Error *error)
{
    Tally tally;
    if (!marks_make(&c->found, &c->expected, &c->options, runner, c->marks, &tally, error))
        return false;
    c->bad_pixels = c->options.block == 1 ? tally.bad : area_marked(c, MARK_BAD);
    c->forgiven_pixels = c->options.block == 1 ? tally.forgiven : area_marked(c, MARK_FORGIVEN);
    c->bad_share = fmin(1, (double)c->bad_pixels / fmax(1, (double)c->counted_pixels));
    c->pass = c->bad_share <= c->options.max_bad;
    return true;
}

bool compare_images(const Image *submission, const Image *reference, const CompareOptions *options,
                    Coverage coverage, const Runner *runner, Comparison *c, Error *error)
{
    *c = (Comparison){*options, coverage, submission, reference, .owns_means = true};
    if (!compare_take_means(submission, options->block, &c->found, error) ||
        !compare_take_means(reference, options->block, &c->expected, error))
        return false;
    if (!(c->marks = calloc(pixel_count(&c->found), 1)))
        return error_no_memory(error);
    if (coverage.mask)
        apply_mask(c, coverage.mask);
    c->counted_pixels = count_pixels(c);
    return judge(c, runner, error);
}

bool compare_again(const Comparison *first, const Image *expected, const Runner *runner,
                   Comparison *c, Error *error)
{
    *c = *first;
    c->expected = *expected;
    c->owns_means = false;
    if (!(c->marks = malloc(pixel_count(&c->found))))
        return error_no_memory(error);
    memcpy(c->marks, first->marks, pixel_count(&c->found));
    return judge(c, runner, error);
}

void comparison_free(Comparison *c)
{
    if (c->owns_means) {
        compare_release_means(&c->found, c->options.block);
        compare_release_means(&c->expected, c->options.block);
    }
    free(c->marks);
    *c = (Comparison){0};
}

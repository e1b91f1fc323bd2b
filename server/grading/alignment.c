/* A pattern search from two starts: no change at all, and the change that gives what is not
 * background the same centre and spread in both images. */
#include "server/grading/alignment.h"

typedef struct {
    const Inquiry *inquiry;
    const Image *expected;
    const Sample *sample;
} Pair;

/* How far a pixel is from what the alignment brings there: from the interpolated colour, or with
 * `is_lenient` from the range of the four pixels around. −1 if that lies outside the image. */
static double miss_at(const Pair *pair, const Alignment *a, Spot spot, bool is_lenient)
{
    const Image *image = pair->expected;
    double half_x = 0.5 * (image->width - 1), half_y = 0.5 * (image->height - 1), worst = 0;
    double x = half_x + (spot.x - half_x - a->shift[0]) / a->scale[0];
    double y = half_y + (spot.y - half_y - a->shift[1]) / a->scale[1];
    if (!(x >= 0 && y >= 0 && x < image->width - 1 && y < image->height - 1))
        return -1;
    const uint8_t *upper = pixel_at(image, (int)x, (int)y),
                  *lower = upper + 4 * (size_t)image->width;
    const uint8_t *found = inquiry_found(pair->inquiry, spot);
    double u = x - (int)x, v = y - (int)y;
    for (int c = 0; c < 3; c++) {
        double mean = (1 - v) * ((1 - u) * upper[c] + u * upper[c + 4]) +
                      v * ((1 - u) * lower[c] + u * lower[c + 4]);
        double miss = fabs(found[c] - mean);
        if (is_lenient)
            miss =
                fmax(found[c] - fmax(fmax(upper[c], upper[c + 4]), fmax(lower[c], lower[c + 4])),
                     fmin(fmin(upper[c], upper[c + 4]), fmin(lower[c], lower[c + 4])) - found[c]);
        worst = miss > worst ? miss : worst;
    }
    return worst;
}

static double loss_of(const Pair *pair, const Alignment *a)
{
    double loss = 0;
    for (size_t i = 0; i < pair->sample->count; i++) {
        double miss = miss_at(pair, a, pair->sample->spots[i], false);
        loss += pair->sample->weights[i] * (miss < 0 ? 1 : sqrt(miss));
    }
    return loss;
}

/* The centre, from the middle of the image, and the standard deviation along each axis. */
static bool take_moments(const Inquiry *inquiry, const Image *image, double centre[2],
                         double spread[2])
{
    double count = 0, sums[2] = {0}, squares[2] = {0};
    int stride = 1 + (int)sqrt((double)pixel_count(image) / 40000);
    for (int y = 0; y < image->height; y += stride) {
        for (int x = 0; x < image->width; x += stride) {
            double at[2] = {x - 0.5 * (image->width - 1), y - 0.5 * (image->height - 1)};
            if (inquiry_agree(inquiry, pixel_at(image, x, y), inquiry->background))
                continue;
            count++;
            for (int axis = 0; axis < 2; axis++) {
                sums[axis] += at[axis];
                squares[axis] += at[axis] * at[axis];
            }
        }
    }
    for (int axis = 0; axis < 2; axis++) {
        centre[axis] = sums[axis] / fmax(count, 1);
        spread[axis] = sqrt(fmax(squares[axis] / fmax(count, 1) - centre[axis] * centre[axis], 0));
    }
    return spread[0] > 1 && spread[1] > 1;
}

/* Moves what lies at the image's border by `step` pixels. The last way scales both axes. */
static Alignment nudged(const Pair *pair, Alignment a, int way, double step)
{
    double growth = exp(2 * step / fmax(pair->expected->width, pair->expected->height));
    if (way < 2)
        a.shift[way] += step;
    for (int axis = 0; axis < 2; axis++)
        a.scale[axis] *= way == 2 + axis || way == 4 ? growth : 1;
    return a;
}

static double descend(const Pair *pair, Alignment *a)
{
    enum { WAYS = 5, MOST_SWEEPS = 48 };
    double loss = loss_of(pair, a), step = 8;
    for (int sweep = 0; sweep < MOST_SWEEPS && step > 0.1; sweep++) {
        double before = loss;
        for (int i = 0; i < 2 * WAYS; i++) {
            Alignment next = nudged(pair, *a, i / 2, i % 2 ? step : -step);
            double next_loss = loss_of(pair, &next);
            if (next_loss < loss) {
                loss = next_loss;
                *a = next;
            }
        }
        step /= loss < before ? 1 : 2;
    }
    return loss;
}

static bool reproduces(const Pair *pair, const Alignment *a)
{
    double bad = 0, inside = 0, wrong = 0;
    for (size_t i = 0; i < pair->sample->count; i++) {
        double miss = miss_at(pair, a, pair->sample->spots[i], true);
        double weight = pair->sample->weights[i];
        bad += weight * pair->sample->is_bad[i];
        inside += weight * (pair->sample->is_bad[i] && miss >= 0);
        wrong += weight * (miss > inquiry_tolerance(pair->inquiry) + 1);
    }
    return inside > 0.25 * bad && wrong <= 0.15 * inside;
}

bool alignment_fit(const Inquiry *inquiry, const Comparison *comparison, const Sample *sample,
                   Alignment *alignment)
{
    Pair pair = {inquiry, &comparison->expected, sample};
    double centres[2][2], spreads[2][2];
    *alignment = (Alignment){.scale = {1, 1}};
    double loss = descend(&pair, alignment);
    if (take_moments(inquiry, &comparison->found, centres[0], spreads[0]) &&
        take_moments(inquiry, &comparison->expected, centres[1], spreads[1])) {
        Alignment other;
        for (int axis = 0; axis < 2; axis++) {
            other.scale[axis] = spreads[0][axis] / spreads[1][axis];
            other.shift[axis] = centres[0][axis] - other.scale[axis] * centres[1][axis];
        }
        if (descend(&pair, &other) < loss)
            *alignment = other;
    }
    return reproduces(&pair, alignment);
}

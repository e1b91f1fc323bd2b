#include "server/grading/distortion.h"

#include <pthread.h>

typedef struct {
    uint8_t low[256], high[256];
} Curve;

static Curve curves[MOST_HYPOTHESES]; /* by row; only those of curves are filled */

static double decoded_level(Encoding encoding, double level)
{
    return 255 * encoding_decode(encoding, fmin(fmax(level / 255, 0), 1));
}

/* The reference and the student may each have rounded either way before the curve, so a level v
 * stands for v − 1 to v + 1. */
static void decode(Curve *curve, Encoding encoding)
{
    for (int v = 0; v < 256; v++) {
        curve->low[v] = (uint8_t)decoded_level(encoding, v - 1);
        curve->high[v] = (uint8_t)lround(decoded_level(encoding, v + 1));
    }
}

/* The same backwards: the last level that decodes to no more than each end of the range. */
static void encode(Curve *curve, Encoding encoding)
{
    uint8_t encoded[256];
    for (int v = 0, level = 0; v < 256; v++) {
        while (level < 255 && decoded_level(encoding, level + 1) <= v)
            level++;
        encoded[v] = (uint8_t)level;
    }
    for (int v = 0; v < 256; v++) {
        curve->low[v] = encoded[v - (v > 0)];
        curve->high[v] = encoded[v + (v < 255)];
    }
}

static void make_curves(void)
{
    for (size_t i = 0; i < hypothesis_count; i++)
        if (hypotheses[i].distort == DISTORT_ENCODE || hypotheses[i].distort == DISTORT_DECODE)
            (hypotheses[i].distort == DISTORT_ENCODE ? encode : decode)(&curves[i],
                                                                        hypotheses[i].argument);
}

Distortion distortion_none(void)
{
    return (Distortion){.source = {0, 1, 2}};
}

void distortion_add(Distortion *d, Mistake mistake)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    d->is_any = true;
    switch (mistake.hypothesis->distort) {
    case DISTORT_NONE:
        break;
    case DISTORT_FLIP_ROWS:
        d->flip_y = true;
        break;
    case DISTORT_FLIP_COLUMNS:
        d->flip_x = true;
        break;
    case DISTORT_CHANNELS:
        for (int channel = 2, digits = (int)mistake.argument; channel >= 0; channel--, digits /= 10)
            d->source[channel] = digits % 10 - 1;
        break;
    case DISTORT_ENCODE:
    case DISTORT_DECODE:
        pthread_once(&once, make_curves);
        d->low = curves[mistake.hypothesis - hypotheses].low;
        d->high = curves[mistake.hypothesis - hypotheses].high;
        break;
    }
}

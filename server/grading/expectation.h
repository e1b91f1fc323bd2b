/* The rule for a bad pixel. The verdict applies it to the reference, and the diagnosis to what each
 * mistake would make of the reference. */
#pragma once

#include "server/grading/compare.h"

/* What happened to an image after it was rendered. A stored level stands for a small range of
 * light, so a curve takes it to a range of levels. */
typedef struct {
    bool flip_x, flip_y;
    int source[3]; /* the channel that each channel comes from */
    uint8_t low[256], high[256];
} Distortion;

/* Each pixel may lie anywhere from `dark` to `bright`, which are usually the same image. */
typedef struct {
    const Image *dark, *bright;
    Distortion distortion;
} Expectation;

Expectation expectation_of(const Image *image);

/* Levels by which the worst channel is above or below what was expected; 0 for neither. */
typedef struct {
    int over, under;
} Miss;

static inline int miss_size(Miss miss)
{
    return miss.over > miss.under ? miss.over : miss.under;
}

/* Measured from the range of the 3×3 neighbourhood if the options forgive edges, and zero unless
 * the pixel is bad. */
Miss expectation_judge(const Expectation *expectation, const Image *found, int x, int y,
                       const CompareOptions *options);
/* The pixel's error with no tolerance and no forgiveness. */
int expectation_error(const Expectation *expectation, const Image *found, int x, int y);

typedef struct {
    double bad;       /* pixels */
    double error;     /* the sum of expectation_error */
    double still_bad; /* of an estimate: those bad pixels that were bad by the reference too */
} Fit;

/* Judges every pixel, and marks the bad ones in `bad` unless that is NULL. */
bool expectation_fit(const Expectation *expectation, const Image *found,
                     const CompareOptions *options, const Runner *runner, uint8_t *bad, Fit *fit,
                     Error *error);

/* One failed comparison under study: a sample of its pixels, and how well mistakes account for
 * them. Everything here is in the comparison's blocks. An Inquiry belongs to one thread. */
#pragma once

#include "server/grading/reference.h"

enum { SAMPLE_SIZE = 1024 };

/* Spots spread evenly over `population` pixels. */
typedef struct {
    Spot spots[SAMPLE_SIZE];
    size_t count, population;
} Sample;

typedef struct {
    Grader *grader;
    Reference *reference;
    const Comparison *comparison;
    Sample bad, good;
    Error *error;
} Inquiry;

void inquiry_take_samples(Inquiry *inquiry);

/* The image that some mistakes would make. It points into itself, so it stays where it was made. */
typedef struct {
    bool possible; /* if not, nothing else is set */
    bool speckles;
    Expectation expectation;
    Pixels renders[2]; /* without the speckles, and with them everywhere */
    Image means[2];
} Prediction;

/* The prediction needs freeing even after a failure. */
bool inquiry_predict(Inquiry *inquiry, const Mistakes *mistakes, Prediction *prediction);
void prediction_free(const Inquiry *inquiry, Prediction *prediction);

/* How the submission fits the prediction: from the samples, or from every pixel. Both numbers are
 * infinite if the mistakes are not possible, or call for speckles that are not there; the full
 * measure also asks that most of what they predict is seen. An estimate stops counting once it has
 * more than `enough` bad pixels. */
bool inquiry_estimate(Inquiry *inquiry, const Mistakes *mistakes, double enough, Fit *fit);
bool inquiry_measure(Inquiry *inquiry, const Mistakes *mistakes, Fit *fit);

/* 0 unless the submission's pixel is bad by this expectation. */
int inquiry_miss(const Inquiry *inquiry, const Expectation *expectation, Spot spot);

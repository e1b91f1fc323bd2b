/* An image is a sum of terms, one or two for each light. This fits the submission as the same sum
 * with a few of the terms made stronger or weaker. */
#pragma once

#include "server/grading/sample.h"

enum { MOST_GAINS = 3 };

/* A pass of PASS_COLOR stands for every term, and a light of 0 for every light. */
typedef struct {
    Term term;
    double factor;
} Gain;

/* Empty unless the gains reproduce the sample. */
typedef struct {
    Gain items[MOST_GAINS];
    size_t count;
} Gains;

bool terms_fit(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes, Gains *gains,
               Error *error);

/* Fits the submission as the expected image, moved and scaled about its centre. That is what a
 * slightly wrong camera does. It needs no scene. */
#pragma once

#include "server/grading/sample.h"

/* Index 0 is across, and 1 is down. */
typedef struct {
    double shift[2]; /* in blocks */
    double scale[2];
} Alignment;

/* False unless it reproduces the sample, which is of `comparison`. */
bool alignment_fit(const Inquiry *inquiry, const Comparison *comparison, const Sample *sample,
                   Alignment *alignment);

/* Whether a mistake reproduces the submission, and does not merely resemble its error. Wherever the
 * mistake changes a pixel, the submission must have changed in the same way. */
#pragma once

#include "server/grading/sample.h"

typedef struct {
    Mistake mistake;
    double follow; /* of the pixels that it changes, the share where the submission does likewise */
    double share;  /* of the submission's bad pixels, the share that it changes */
    double effect; /* by how many levels it changes them, on average over all */
    Spot witness;  /* the pixel that shows it best */
    bool holds;
} Proof;

static inline bool proof_is_major(const Proof *proof)
{
    return proof->share >= 0.3;
}

/* Holds the sample against the mistakes with and without one of them. With `is_complete`, they are
 * known to reproduce the whole image, so this one need only make a difference. */
bool proof_make(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes,
                size_t which, bool is_complete, Proof *proof, Error *error);

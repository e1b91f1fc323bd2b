/* A few hundred pixels that stand for the whole image. Pixels are sorted into strata, and each
 * stratum gets its own share of the sample, so that a small error is seen as well as a large one.
 */
#pragma once

#include "server/grading/prediction.h"

typedef struct {
    Spot spots[MOST_PREDICTIONS];
    double weights[MOST_PREDICTIONS]; /* how many pixels each stands for */
    bool was_bad[MOST_PREDICTIONS];   /* against the reference */
    bool is_bad[MOST_PREDICTIONS];    /* against `current` */
    size_t count;
    size_t glance; /* so many of the first make a smaller sample, mostly of bad pixels */
} Sample;

/* `current` is the comparison with what has been found so far. If `is_strict`, a forgiven pixel
 * counts as bad. */
void sample_take(const Inquiry *inquiry, const Comparison *current, bool is_strict, Sample *sample);

/* Each sets `shows` for the spots where its term can be seen, and leaves the others as they are.
 * The second takes refraction too. */
bool sample_find_term(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes,
                      Pass pass, bool *shows, Error *error);
bool sample_find_reflections(const Inquiry *inquiry, const Sample *sample, const Mistakes *mistakes,
                             bool *shows, Error *error);

/* The rank, within a population, of the spot with this number: one from each equal share of it, at
 * a place that follows the golden ratio, so that no pattern in the image can line up with them. */
size_t sample_rank(size_t number, size_t count, size_t population);

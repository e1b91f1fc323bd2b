/* One step of the search for the mistakes behind an image: the best ways to add one more mistake to
 * those found so far. A Judge says how well mistakes fit, by colours or by outlines. */
#pragma once

#include "server/grading/sample.h"

typedef struct {
    Mistakes mistakes;
    double loss; /* 0 for a perfect fit */
} Theory;

typedef struct Judge {
    const Inquiry *inquiry;
    const Sample *sample; /* whose bad pixels say which objects may be missing */
    /* Any thread may call this. A glance is quicker, and rougher. It fails as predict_spots does.
     */
    bool (*score)(const struct Judge *judge, const Mistakes *mistakes, bool is_glance, double *loss,
                  Error *error);
    bool rows[MOST_HYPOTHESES]; /* those to try */
} Judge;

enum { MOST_THEORIES = 16 };

/* In order, best first; of equals, the one that comes first in the table. */
typedef struct {
    Theory items[MOST_THEORIES];
    size_t count;
} Theories;

void theories_add(Theories *theories, const Theory *theory);

/* Adds to `found` those that fit better than `from` does, each with the best value for its unknown.
 */
bool search_extend(const Judge *judge, const Theory *from, Theories *found, Error *error);

/* A Judge by the colours of the sample. Its loss is about the number of pixels that are wrong. */
Judge judge_of_colors(const Inquiry *inquiry, const Sample *sample);

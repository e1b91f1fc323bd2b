/* The image that some mistakes would make: at a few pixels to try them, or whole to confirm them.
 * Everything here is in the comparison's blocks. */
#pragma once

#include "server/grading/inquiry.h"

/* Where the mistakes allow several colours, `seen.color` is the one nearest to the submission's. */
typedef struct {
    Sighting seen;
    bool is_vague; /* they allow so many that a match says nothing */
} Prediction;

enum { MOST_PREDICTIONS = 768 };

/* Both fail with ERROR_NOT_FOUND if the scene has no room for one of the mistakes. A term other
 * than {0} is never distorted or speckled. */
bool predict_spots(const Inquiry *inquiry, const Mistakes *mistakes, Term term, const Spot *spots,
                   size_t count, Prediction *predictions, Error *error);

/* It needs freeing even after a failure. */
typedef struct {
    Pixels pixels;
    Comparison comparison;
} Confirmation;

bool predict_image(const Inquiry *inquiry, const Mistakes *mistakes, Confirmation *confirmation,
                   Error *error);
void confirmation_free(Confirmation *confirmation);
/* The whole of PASS_OBJECT, for a comparison of single pixels. It needs freeing likewise. */
bool predict_objects(const Inquiry *inquiry, const Mistakes *mistakes, Pixels *objects,
                     Error *error);

/* Whether the submission's pixel is in a short run of its own colour, across or down. */
bool is_speckle(const Inquiry *inquiry, Spot spot);

/* Adds one, in the table's order. False if it cannot be made together with those there. */
bool mistakes_add(Mistakes *mistakes, Mistake mistake);
Mistake mistake_without_light(size_t index);
Mistakes mistakes_without(const Mistakes *mistakes, size_t index);
bool mistakes_equal(const Mistakes *a, const Mistakes *b);

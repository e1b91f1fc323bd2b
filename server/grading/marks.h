/* The rule for a bad pixel. The verdict applies it to the reference, and the diagnosis to the image
 * that some mistakes would make. Any thread may call these. */
#pragma once

#include <stdlib.h>

#include "server/grading/compare.h"

typedef enum {
    MARK_RIGHT,
    MARK_FORGIVEN, /* off by more than the tolerance, but within its neighbours' range */
    MARK_BAD,
    MARK_IGNORED,
} Mark;

/* Levels by which the worst channel differs. */
static inline int pixel_error(const uint8_t *a, const uint8_t *b)
{
    int most = 0;
    for (int channel = 0; channel < 4; channel++)
        most = abs(a[channel] - b[channel]) > most ? abs(a[channel] - b[channel]) : most;
    return most;
}

typedef struct {
    size_t bad, forgiven;
} Tally;

/* Gives each pixel of `found` its Mark, except those that are MARK_IGNORED already. */
bool marks_make(const Image *found, const Image *expected, const CompareOptions *options,
                const Runner *runner, uint8_t *marks, Tally *tally, Error *error);

/* What one submission's tests say about each other. A test that passed rules out the mistakes that
 * would have failed it; an image may belong to another test; and a mistake that several tests show
 * is told once. No score changes, and a visible test learns nothing from a hidden one. */
#pragma once

#include "server/grading/assignment.h"

/* Begins as {assignment}. It holds the images that failed. */
typedef struct {
    const Assignment *assignment;
    bool borrows; /* the images outlive it, so it need not copy them */
    Buffer exhibits;
    size_t copied; /* bytes */
} Evidence;

/* `named` are the mistakes of the image's diagnosis. Past a limit on memory, an image is left out.
 */
bool evidence_keep(Evidence *evidence, const Test *test, Bytes image, const Mistakes *named,
                   Error *error);
/* Revises the diagnoses of a grade that has all its tests, as far as the grader's spare time goes.
 */
bool evidence_weigh(const Evidence *evidence, Grader *grader, json_t *grade, Error *error);
void evidence_free(Evidence *evidence);

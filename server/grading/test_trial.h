/* A test of an assignment, held against an image or against a mistake. */
#pragma once

#include "server/grading/assignment.h"
#include "server/grading/verdict.h"

/* As verdict_reach, with the test's reference, options and mask. */
json_t *test_try(Grader *grader, const Test *test, Trial *trial, Error *error);

/* Whether a program with this mistake, and no other, would fail the test by a wide margin. */
bool test_would_show(Grader *grader, const Test *test, Mistake mistake, bool *shows, Error *error);

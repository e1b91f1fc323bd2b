/* Why a comparison failed. */
#pragma once

#include "server/grading/reference.h"

/* A new list of findings, best first and never empty, or NULL. */
json_t *diagnose(Grader *grader, Reference *reference, const Comparison *comparison, Error *error);

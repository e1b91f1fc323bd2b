/* An image may fail only because it was judged without its course's profile. */
#pragma once

#include "server/grading/verdict.h"

/* If the reference has no profile, and a built-in one for its scene's format would pass the trial,
 * `course_settings` replaces the diagnosis in `verdict`. */
bool course_suggest(Grader *grader, const Reference *reference, Trial *trial, json_t *verdict,
                    Error *error);

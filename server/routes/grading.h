/* What the grading routes share. Any thread may call these. */
#pragma once

#include "server/grading/reference.h"
#include "server/http/request.h"

/* Waits until there is memory for the trees of `text_size` bytes of scenes, and sets up a Grader
 * for this request. The request keeps that memory until it ends. */
bool grading_begin(const Request *request, size_t text_size, const Runner *runner, Grader *grader,
                   Error *error);

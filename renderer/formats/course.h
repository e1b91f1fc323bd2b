/* The readers of courses' scene files, and the JSON that they both write. Every function that
 * returns JSON gives a new reference, or NULL. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"
#include "renderer/base/limits.h"
#include "renderer/base/matrix.h"

/* UCSD CSE 167 and Berkeley CS 184. The text is already decoded. */
bool cse167_detect(Bytes text);
json_t *cse167_convert(Bytes text, const Limits *limits, Error *error);

/* Brown CS 1230. `folder` is as for document_read. */
bool cs1230_detect(const json_t *file);
/* Checks every key and type, so that the conversion need not. */
bool cs1230_check(json_t *file, const Limits *limits, Error *error);
json_t *cs1230_convert(json_t *file, const char *folder, const Limits *limits, Error *error);

/* A whole number is written as one; what is not finite, as a number that no scene accepts. */
json_t *course_number(double value);
json_t *course_vector(Vector v);
/* A grey is one number. */
json_t *course_color(Vector rgb);
/* One step of a `transform`. */
json_t *course_matrix(const Matrix *matrix);

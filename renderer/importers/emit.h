/* A scene's values as JSON, for the readers that convert other formats. Each gives a new reference,
 * or NULL. */
#pragma once

#include <jansson.h>

#include "renderer/base/matrix.h"

/* A whole number is written as one; what is not finite, as a number that no scene accepts. */
json_t *emit_number(double value);
json_t *emit_vector(Vector v);
/* A grey is one number. */
json_t *emit_color(Vector rgb);
/* One step of a `transform`. */
json_t *emit_matrix(const Matrix *matrix);

/* The entries of a diagnosis, as a student reads them. Each function that gives JSON gives a new
 * reference, or NULL if memory runs out. */
#pragma once

#include <jansson.h>

#include "server/grading/measure.h"
#include "server/grading/solve.h"

/* {"code", "message", "explains"}. The message is made printable. */
json_t *finding_create(const char *code, double explains, const char *format, ...) PRINTF_LIKE(3);

/* The end of its message, from the space before the sentence that names a pixel; or its very end.
 */
const char *finding_pixel_sentence(const json_t *finding);

/* The row's message with its unknown filled in, after `preface`, as a string. */
json_t *mistake_describe(const Inquiry *inquiry, Mistake mistake, const char *preface);

/* Names one of a solution's mistakes, or an alternative to it, and the pixel that shows it best. */
json_t *finding_of_proof(const Inquiry *inquiry, const Solution *solution, const Proof *proof,
                         bool is_alternative);

/* Says that no mistake accounts for the difference, beyond the share that is `explained`, and what
 * was measured of it. */
json_t *finding_of_measurement(const Inquiry *inquiry, const Measurement *measurement,
                               double explained, bool was_hurried);

/* A list of {"code", "message"} with each code of the table once. */
json_t *mistakes_describe(void);

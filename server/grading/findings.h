/* The entries of a diagnosis, as a student reads them. Each function returns a new reference, or
 * NULL with the inquiry's error set. */
#pragma once

#include "server/grading/inquiry.h"

/* {"code", "message", "explains"}; NULL if memory runs out. The message is made printable. */
json_t *finding_create(const char *code, double explains, const char *format, ...) PRINTF_LIKE(3);

/* Names one of the mistakes, and the pixel that shows it best. An alternative is a mistake that
 * gives the same image as one already named. */
json_t *finding_of_mistake(Inquiry *inquiry, const Mistakes *mistakes, size_t which,
                           double explains, bool is_alternative);

/* Says that nothing accounts for the pixels that these mistakes, if any, leave bad, and where most
 * of them are. */
json_t *finding_of_remainder(Inquiry *inquiry, const Mistakes *mistakes);

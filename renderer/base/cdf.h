/* Tables for picking among weighted things. */
#pragma once

#include <stddef.h>

/* Takes weights in table[1] to table[count] and leaves there their running shares of the total, as
 * sample_table reads them. Returns the total; if that is 0 or not finite, the shares are even. */
double cdf_accumulate(float *table, size_t count);

#include "renderer/base/cdf.h"

#include <math.h>
#include <stdbool.h>

double cdf_accumulate(float *table, size_t count)
{
    double total = 0, sum = 0;
    for (size_t i = 1; i <= count; i++)
        total += table[i];
    bool is_even = !(total > 0 && isfinite(total));
    table[0] = 0;
    for (size_t i = 1; i <= count; i++) {
        sum += table[i];
        table[i] = (float)(is_even ? (double)i / (double)count : sum / total);
    }
    return total;
}

#include <stdlib.h>
#include <string.h>

#include "renderer/kernel/kernel.h"

const Kernel *kernel_choose(Error *error)
{
    const Kernel *usable[3] = {&kernel_baseline};
    size_t count = 1;
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
        __builtin_cpu_supports("bmi2")) {
        usable[count++] = &kernel_avx2;
        if (__builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw") &&
            __builtin_cpu_supports("avx512vl"))
            usable[count++] = &kernel_avx512;
    }
#endif
    const char *forced = getenv("CANDELA_ISA");
    if (!forced || !*forced)
        return usable[count - 1];
    for (size_t i = 0; i < count; i++)
        if (strcmp(forced, usable[i]->name) == 0)
            return usable[i];
    error_set(error, ERROR_INVALID,
              "CANDELA_ISA is \"%.32s\", but this processor runs baseline%s%s", forced,
              count > 1 ? ", avx2" : "", count > 2 ? ", avx512" : "");
    return NULL;
}

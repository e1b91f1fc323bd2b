#include "server/work/processors.h"

size_t processor_count(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (size_t)CPU_COUNT(&allowed) : 1;
}

void detour_begin(Detour *detour, pthread_t thread)
{
    int here = sched_getcpu();
    if (here < 0 || sched_getaffinity(0, sizeof detour->allowed, &detour->allowed) != 0)
        return;
    cpu_set_t others = detour->allowed;
    CPU_CLR(here, &others);
    detour->is_begun = pthread_setaffinity_np(thread, sizeof others, &others) == 0;
}

void detour_end(Detour *detour)
{
    if (detour->is_begun)
        sched_setaffinity(0, sizeof detour->allowed, &detour->allowed);
    detour->is_begun = false;
}

#include "server/work/heap.h"

#include <malloc.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "renderer/base/memory.h"

/* Each stretch costs a huge page at least, and loading keeps only a few threads busy. */
enum { STRETCH = 8 * HUGE_PAGE, MOST_STRETCHES = 8 };

static atomic_int stretches_left;
/* Fills the heap up to its first huge page, and is never touched. */
static _Thread_local void *ballast;

static bool is_limited(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY;
}

/* Untouched memory is free, except under these limits. */
void heap_tune_for_command(void)
{
    if (!is_limited(RLIMIT_AS) && !is_limited(RLIMIT_DATA) && mallopt(M_TOP_PAD, STRETCH) &&
        mallopt(M_MMAP_THRESHOLD, STRETCH) && mallopt(M_TRIM_THRESHOLD, 2 * STRETCH))
        stretches_left = MOST_STRETCHES;
    heap_enter_thread();
}

/* The advice stays with the addresses when the allocator takes them back. */
void heap_enter_thread(void)
{
    char *stretch = stretches_left > 0 && stretches_left-- > 0 ? malloc(STRETCH - HUGE_PAGE) : NULL;
    if (!stretch)
        return;
    size_t lead = HUGE_PAGE - (uintptr_t)stretch % HUGE_PAGE;
    madvise(stretch + lead, STRETCH - 2 * HUGE_PAGE, MADV_HUGEPAGE);
    free(stretch);
    ballast = malloc(lead);
}

void heap_leave_thread(void)
{
    free(ballast);
    ballast = NULL;
}

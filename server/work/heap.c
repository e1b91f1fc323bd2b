#include "server/work/heap.h"

#include <malloc.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

#include "renderer/base/memory.h"

enum { STRETCH = 8 * HUGE_PAGE };

static bool is_tuned;
/* Fills the heap up to its first huge page, and is never touched. */
static _Thread_local void *ballast;

void heap_tune_for_command(void)
{
    is_tuned = mallopt(M_TOP_PAD, STRETCH) && mallopt(M_MMAP_THRESHOLD, STRETCH) &&
               mallopt(M_TRIM_THRESHOLD, 2 * STRETCH);
    heap_enter_thread();
}

/* The advice stays with the addresses when the allocator takes them back. */
void heap_enter_thread(void)
{
    char *stretch = is_tuned ? malloc(STRETCH - HUGE_PAGE) : NULL;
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

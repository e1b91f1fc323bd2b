#include "renderer/base/memory.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { CACHE_LINE = 64 };

/* Huge pages save a fault for every 4 KiB written, and a page-table walk for most reads. The advice
 * covers the whole block, since realloc cannot move a mapping that is split, and must copy it. */
void memory_advise(void *block, size_t size)
{
    if (size < HUGE_PAGE)
        return;
    size_t lead = (uintptr_t)block % (size_t)sysconf(_SC_PAGESIZE);
    /* Only advice: failure changes nothing. */
    madvise((char *)block - lead, lead + malloc_usable_size(block), MADV_HUGEPAGE);
}

void *memory_for_table(size_t count, size_t size)
{
    size_t bytes;
    void *memory;
    if (__builtin_mul_overflow(count, size, &bytes) ||
        posix_memalign(&memory, bytes >= HUGE_PAGE ? HUGE_PAGE : CACHE_LINE, bytes ? bytes : 1))
        return NULL;
    memory_advise(memory, bytes);
    return memory;
}

/* Memory for large tables that are read in no order. */
#pragma once

#include <stddef.h>

enum { HUGE_PAGE = 2 << 20 };

/* Uninitialised and aligned to a cache line; release it with free. NULL if there is none. */
void *memory_for_table(size_t count, size_t size);
/* Asks for huge pages for a block from malloc, if it is large enough for one. */
void memory_advise(void *block, size_t size);

/* A bound on the memory of work in progress. Any thread may call these. */
#pragma once

#include <pthread.h>

#include "renderer/base/error.h"
#include "renderer/base/runner.h"

typedef struct {
    pthread_mutex_t lock;
    pthread_cond_t returned;
    size_t most, taken;
    size_t peak; /* since freed memory last went back to the system */
} Budget;

void budget_init(Budget *budget, size_t most);

/* Fails as budget_take would for a size that can never fit. */
bool budget_allows(const Budget *budget, size_t bytes, Error *error);
/* Waits until `bytes` are free; more than the whole budget is ERROR_LIMIT. A holder must never
 * wait for more, nor for anyone who might. */
bool budget_take(Budget *budget, size_t bytes, const Runner *runner, Error *error);
void budget_return(Budget *budget, size_t bytes);
size_t budget_taken(Budget *budget);

/* Which processors a thread runs on. */
#pragma once

#include <pthread.h>
#include <sched.h>
#include <stdbool.h>

/* How many the calling thread may use. */
size_t processor_count(void);

/* Linux may queue a thread behind the busy one that woke it, above all in a virtual machine, and
 * take 20 ms to notice the idle processor beside them. A detour keeps a thread off the waker's
 * processor until it is running. Where that is forbidden, nothing changes. Starts as {0}. */
typedef struct {
    bool is_begun;
    cpu_set_t allowed;
} Detour;

/* The waker calls the first, before it wakes `thread`; that thread calls the second. */
void detour_begin(Detour *detour, pthread_t thread);
void detour_end(Detour *detour);

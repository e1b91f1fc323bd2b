/* Time in seconds, for measuring and for waiting. Any thread may call these. */
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <time.h>

static inline double clock_read(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Since an arbitrary moment; never runs backwards. */
static inline double clock_now(void)
{
    return clock_read(CLOCK_MONOTONIC);
}

enum { CLOCK_TEXT_SIZE = 32 };

/* Writes seconds since 1970 as 2026-03-02T09:14:07Z. False if they are in no calendar year. */
static inline bool clock_write(time_t time, char text[CLOCK_TEXT_SIZE])
{
    struct tm parts;
    return gmtime_r(&time, &parts) && strftime(text, CLOCK_TEXT_SIZE, "%Y-%m-%dT%H:%M:%SZ", &parts);
}

/* Like pthread_cond_wait, but returns false once `seconds` have passed. */
static inline bool clock_wait(pthread_cond_t *condition, pthread_mutex_t *lock, double seconds)
{
    double end = clock_now() + seconds;
    struct timespec until = {.tv_sec = (time_t)end};
    until.tv_nsec = (long)((end - (double)until.tv_sec) * 1e9);
    return pthread_cond_timedwait(condition, lock, &until) == 0;
}

/* Prepares a condition for clock_wait. */
static inline void clock_condition_init(pthread_cond_t *condition)
{
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(condition, &attributes);
    pthread_condattr_destroy(&attributes);
}

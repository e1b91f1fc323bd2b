#include "server/work/flights.h"

#include <stdlib.h>
#include <string.h>

#include "server/work/clock.h"
#include "server/work/pool.h"

/* Freed by the last of its leader and followers to leave. */
typedef struct Flight {
    Digest key;
    const Runner *leader;
    const Owner *owner; /* the leader's; may be NULL */
    atomic_size_t followers;
    atomic_bool abandoned; /* once the work has been told to stop, it stays told */
    bool landed;
    Result *result;
    Error error;
    pthread_cond_t landing;
    LIST_ENTRY(Flight) link;
} Flight;

void flights_init(Flights *flights)
{
    *flights = (Flights){.lock = PTHREAD_MUTEX_INITIALIZER};
}

/* If the leader is ousted, the work stops for all, and one of the followers starts it again. */
static bool still_wanted(void *context)
{
    Flight *flight = context;
    if (!runner_keep_going(flight->leader) &&
        (atomic_load(&flight->followers) == 0 || (flight->owner && flight->owner->ousted)))
        atomic_store(&flight->abandoned, true);
    return !atomic_load_explicit(&flight->abandoned, memory_order_relaxed);
}

static void spread(void *context, size_t count, RunnerTask *task, void *argument)
{
    runner_spread(((Flight *)context)->leader, count, task, argument);
}

static Flight *find(Flights *flights, const Digest *key)
{
    Flight *flight = LIST_FIRST(&flights->list);
    while (flight && (atomic_load(&flight->abandoned) || strcmp(flight->key.hex, key->hex) != 0))
        flight = LIST_NEXT(flight, link);
    return flight;
}

static void free_if_unused(Flight *flight)
{
    if (!flight->landed || atomic_load(&flight->followers) > 0)
        return;
    result_release(flight->result);
    pthread_cond_destroy(&flight->landing);
    free(flight);
}

/* This and `follow` are entered with the lock, and return without it. */
static Result *lead(Flights *flights, const Digest *key, FlightWork *work, void *context,
                    const Runner *runner, Error *error)
{
    Flight *flight = calloc(1, sizeof *flight);
    if (flight) {
        flight->key = *key;
        flight->leader = runner;
        flight->owner = pool_owner();
        clock_condition_init(&flight->landing);
        LIST_INSERT_HEAD(&flights->list, flight, link);
    }
    pthread_mutex_unlock(&flights->lock);
    if (!flight)
        return work(context, runner, error);

    Runner shared = {still_wanted, spread, runner_threads(runner), flight};
    Result *result = work(context, &shared, error);

    pthread_mutex_lock(&flights->lock);
    LIST_REMOVE(flight, link);
    flight->landed = true;
    if (result)
        flight->result = result_retain(result);
    else
        flight->error = *error;
    pthread_cond_broadcast(&flight->landing);
    free_if_unused(flight);
    pthread_mutex_unlock(&flights->lock);
    return result;
}

static Result *follow(Flights *flights, Flight *flight, const Runner *runner, Error *error)
{
    atomic_fetch_add(&flight->followers, 1);
    flights->followers++;
    pool_step_aside();
    while (!flight->landed && runner_keep_going(runner))
        clock_wait(&flight->landing, &flights->lock, POOL_STOP_CHECK_SECONDS);
    Result *result = flight->result ? result_retain(flight->result) : NULL;
    if (!flight->landed)
        error_stopped(error);
    else if (!result)
        *error = flight->error;
    flights->followers--;
    atomic_fetch_sub(&flight->followers, 1);
    free_if_unused(flight);
    pthread_mutex_unlock(&flights->lock);
    pool_step_back();
    return result;
}

Result *flights_share(Flights *flights, const Digest *key, FlightWork *work, void *context,
                      const Runner *runner, bool *shared, Error *error)
{
    for (;;) {
        pthread_mutex_lock(&flights->lock);
        Flight *flight = find(flights, key);
        *shared = flight != NULL;
        if (!flight)
            return lead(flights, key, work, context, runner, error);
        Result *result = follow(flights, flight, runner, error);
        /* A flight that was abandoned just as we joined it is no answer. */
        if (result || error->kind != ERROR_STOPPED || !runner_keep_going(runner))
            return result;
    }
}

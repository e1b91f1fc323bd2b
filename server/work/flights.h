/* Lets identical work that is asked for at the same time be done once. The first to ask does it on
 * their own thread, and the rest wait. Any thread may call these. */
#pragma once

#include <pthread.h>
#include <sys/queue.h>

#include "renderer/base/runner.h"
#include "server/work/result.h"

typedef struct {
    pthread_mutex_t lock;
    LIST_HEAD(, Flight) list;
    atomic_size_t followers; /* of all flights together */
} Flights;

void flights_init(Flights *flights);

/* Returns a reference, or NULL. Its Runner goes on while anyone still wants the result. */
typedef Result *FlightWork(void *context, const Runner *runner, Error *error);

/* Returns a reference, or NULL. `shared` says that someone else did the work. */
Result *flights_share(Flights *flights, const Digest *key, FlightWork *work, void *context,
                      const Runner *runner, bool *shared, Error *error);

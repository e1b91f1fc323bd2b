/* What a kind of store implements. Only server/store/ includes this.
 *
 * Files, assignments and attempts are all built on one thing: a named log, whose entries are
 * numbered from 1 and never change. */
#pragma once

#include "server/store/job_queue.h"

/* Of the layout, in both kinds. A store with a higher one is refused. */
enum { STORE_VERSION = 1 };

typedef struct {
    /* With a `*position` of 0, appends and sets it. With another, appends only if the entry would
     * land there, and otherwise sets it to 0. */
    bool (*append)(Store *store, const char *log, Bytes entry, size_t *position, Error *error);
    /* Appends entry `first` + i to entries[i], for each of `count` that exists. */
    bool (*read)(Store *store, const char *log, size_t first, size_t count, Buffer *entries,
                 size_t *length, Error *error);
    /* Appends every log's name, each with its NUL. */
    bool (*names)(Store *store, Buffer *names, Error *error);
} LogMethods;

/* These are the functions of the same names in job_queue.h; `ids` is like LogMethods.names. */
typedef struct {
    bool (*add)(Store *store, const JobId *id, Bytes order, size_t runs, size_t most, Error *error);
    bool (*status)(Store *store, const JobId *id, JobStatus *status, Error *error);
    bool (*read)(Store *store, const JobId *id, long slot, Buffer *contents, Error *error);
    bool (*end)(Store *store, const JobId *id, JobState state, Bytes outcome, Error *error);
    bool (*tidy)(Store *store, Error *error);
    bool (*ids)(Store *store, Buffer *ids, Error *error);
    bool (*claim)(Store *store, Claim *claim, Error *error);
    bool (*renew)(Store *store, const Claim *claim, bool *wanted, Error *error);
    bool (*release)(Store *store, const Claim *claim, Error *error);
    bool (*deliver)(Store *store, const Claim *claim, Bytes part, bool *complete, Error *error);
} JobMethods;

/* The first member of each kind's own struct. */
struct Store {
    StoreSettings settings;
    const LogMethods *logs;
    const JobMethods *jobs;
    bool (*cache_put)(Store *store, const Digest *key, Bytes entry, Error *error);
    bool (*cache_get)(Store *store, const Digest *key, Buffer *entry, Error *error);
    bool (*usage)(Store *store, StoreUsage *usage, Error *error);
    void (*close)(Store *store);
    bool (*worth_trying)(Store *store, Error *error); /* NULL if it always is */
};

/* Whether `data_bytes` can refuse an append. It cannot for what only staff write, or anyone's
 * uploads could crowd out the grades. */
bool store_log_is_limited(const char *log);

/* Errors that both kinds give. */
#define store_over_limit(store, error)                                              \
    error_set(error, ERROR_FULL,                                                    \
              "stored data would pass the limit of %zu bytes (--max-stored-bytes)", \
              (store)->settings.data_bytes)
#define store_too_many_jobs(most, error) \
    error_set(error, ERROR_LIMIT,        \
              "unfinished jobs are at their limit of %zu (--max-jobs); try again later", most)
#define store_too_new(version, error)                                                              \
    error_set(                                                                                     \
        error, ERROR_SYSTEM,                                                                       \
        "this store has version %zu, and this release of Candela reads up to %d; upgrade Candela", \
        (size_t)(version), STORE_VERSION)
#define store_not_cached(error) error_set(error, ERROR_NOT_FOUND, "this image is not in the cache")
#define store_no_job(error) \
    error_set(error, ERROR_NOT_FOUND, "there is no such job; finished jobs expire")
#define store_no_runs(error) error_set(error, ERROR_NOT_FOUND, "no run is waiting")

/* The calls that go straight to the kind of store in use, and what both kinds share. */
#include <stdio.h>

#include "server/store/backend.h"

void store_close(Store *store)
{
    if (store)
        store->close(store);
}

const StoreSettings *store_settings(const Store *store)
{
    return &store->settings;
}

bool store_usage(Store *store, StoreUsage *usage, Error *error)
{
    return store->usage(store, usage, error);
}

bool store_worth_trying(Store *store, Error *error)
{
    return !store->worth_trying || store->worth_trying(store, error);
}

bool store_tidy(Store *store, size_t *deletions, Error *error)
{
    return WITH_ROOM(store, 0, error, store->jobs->tidy(store, error)) &&
           WITH_ROOM(store, 0, error, store->files->tidy(store, deletions, error));
}

bool store_refuse(const Store *store, Refusal why, size_t most_jobs, Error *error)
{
    size_t most = store->settings.data_bytes;
    if (why == REFUSED_JOBS)
        return error_set(error, ERROR_LIMIT,
                         "unfinished jobs are at their limit of %zu (--max-jobs), and this client "
                         "has its share; try again later",
                         most_jobs);
    if (why == REFUSED_SHARE)
        return error_set(error, ERROR_LIMIT,
                         "stored data is at its limit of %zu bytes (--max-stored-bytes), and this "
                         "client has its share; staff can delete scenes and assets",
                         most);
    if (why == REFUSED_RESERVE)
        return error_set(error, ERROR_FULL,
                         "the store is almost full, and its last room is kept for grades");
    return error_set(error, ERROR_FULL,
                     "stored data would pass the limit of %zu bytes (--max-stored-bytes)", most);
}

bool store_name_log(LogName *log, const char *kind, const char *name, Error *error)
{
    return snprintf(log->text, sizeof log->text, "%s/%s", kind, name) < LOG_NAME_SIZE ||
           error_set(error, ERROR_INVALID, "the name is too long");
}

static bool append_at(Store *store, const char *log, Bytes entry, Stub stub, size_t wanted,
                      size_t *position, Error *error)
{
    *position = wanted;
    return store->logs->append(store, log, entry, stub, position, error);
}

bool store_append(Store *store, const char *log, Bytes entry, Stub stub, size_t *position,
                  Error *error)
{
    size_t wanted = *position;
    return WITH_ROOM(store, entry.size, error,
                     append_at(store, log, entry, stub, wanted, position, error));
}

bool store_cache_put(Store *store, const Digest *key, Bytes entry, CacheNeed need, Error *error)
{
    return entry.size >= store->settings.cache_bytes ||
           store->cache->put(store, key, entry, need, error);
}

bool store_cache_get(Store *store, const Digest *key, CacheNeed need, size_t most, Buffer *entry,
                     size_t *size, Error *error)
{
    return store->settings.cache_bytes
               ? store->cache->get(store, key, need, most, entry, size, error)
               : store_not_cached(error);
}

bool store_job_add(Store *store, NewJob *job, size_t most, Error *error)
{
    Digest request = job->receipt.request;
    return WITH_ROOM(store, job->order.size, error, store->jobs->add(store, job, most, error)) &&
           (strcmp(request.hex, job->receipt.request.hex) == 0 || store_key_reused(error));
}

bool store_job_status(Store *store, const JobId *id, JobStatus *status, Error *error)
{
    return store->jobs->status(store, id, status, error);
}

bool store_job_read(Store *store, const JobId *id, long slot, Buffer *contents, Error *error)
{
    return store->jobs->read(store, id, slot, contents, error);
}

bool store_job_end(Store *store, const JobId *id, JobState state, Bytes outcome, Error *error)
{
    return WITH_ROOM(store, outcome.size, error,
                     store->jobs->end(store, id, state, outcome, error));
}

bool store_job_list(Store *store, JobChoice which, Buffer *ids, Error *error)
{
    return store->jobs->list(store, which, ids, error);
}

bool store_claim_clients(Store *store, Buffer *clients, Error *error)
{
    return store->jobs->clients(store, clients, error);
}

bool store_claim_next(Store *store, const Client *client, Claim *claim, Error *error)
{
    return WITH_ROOM(store, 0, error, store->jobs->claim(store, client, claim, error));
}

bool store_claim_renew(Store *store, const Claim *claim, bool *wanted, Error *error)
{
    return WITH_ROOM(store, 0, error, store->jobs->renew(store, claim, wanted, error));
}

bool store_claim_release(Store *store, const Claim *claim, Error *error)
{
    return WITH_ROOM(store, 0, error, store->jobs->release(store, claim, error));
}

bool store_claim_deliver(Store *store, const Claim *claim, Bytes part, bool *complete, Error *error)
{
    return WITH_ROOM(store, part.size, error,
                     store->jobs->deliver(store, claim, part, complete, error));
}

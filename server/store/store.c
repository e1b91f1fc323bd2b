/* The calls that go straight to the kind of store in use. */
#include "server/store/backend.h"

void store_close(Store *store)
{
    if (store)
        store->close(store);
}

bool store_usage(Store *store, StoreUsage *usage, Error *error)
{
    return store->usage(store, usage, error);
}

bool store_worth_trying(Store *store, Error *error)
{
    return !store->worth_trying || store->worth_trying(store, error);
}

bool store_cache_put(Store *store, const Digest *key, Bytes entry, Error *error)
{
    return entry.size >= store->settings.cache_bytes || store->cache_put(store, key, entry, error);
}

bool store_cache_get(Store *store, const Digest *key, Buffer *entry, Error *error)
{
    return store->settings.cache_bytes ? store->cache_get(store, key, entry, error)
                                       : store_not_cached(error);
}

bool store_job_add(Store *store, const JobId *id, Bytes order, size_t runs, size_t most,
                   Error *error)
{
    return store->jobs->add(store, id, order, runs, most, error);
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
    return store->jobs->end(store, id, state, outcome, error);
}

bool store_job_tidy(Store *store, Error *error)
{
    return store->jobs->tidy(store, error);
}

bool store_claim_next(Store *store, Claim *claim, Error *error)
{
    return store->jobs->claim(store, claim, error);
}

bool store_claim_renew(Store *store, const Claim *claim, bool *wanted, Error *error)
{
    return store->jobs->renew(store, claim, wanted, error);
}

bool store_claim_release(Store *store, const Claim *claim, Error *error)
{
    return store->jobs->release(store, claim, error);
}

bool store_claim_deliver(Store *store, const Claim *claim, Bytes part, bool *complete, Error *error)
{
    return store->jobs->deliver(store, claim, part, complete, error);
}

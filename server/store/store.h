/* Everything that outlives the process, on SQLite (one machine) or Redis (several). Any thread may
 * call these, and they block. What they acknowledge survives a crash. Besides the errors named,
 * any may give ERROR_UNAVAILABLE, and any that writes ERROR_FULL, having changed nothing. */
#pragma once

#include "renderer/base/digest.h"

typedef struct Store Store;

typedef struct {
    size_t data_bytes;    /* of all but the cache; never refuses an assignment or an attempt */
    size_t cache_bytes;   /* 0 keeps no images */
    double cache_seconds; /* Redis only: how long an unused image stays */
    double job_seconds;   /* how long a finished job stays */
    double claim_seconds; /* how long a claim lasts without store_claim_renew */
} StoreSettings;

/* Both refuse a store that a newer release wrote. The folder must exist. Redis need not be up. */
Store *store_open_sqlite(const char *folder, const StoreSettings *settings, Error *error);
Store *store_open_redis(const char *url, const StoreSettings *settings, Error *error);
void store_close(Store *store);
/* ERROR_NOT_FOUND if opening the folder would start an empty store. */
bool store_sqlite_exists(const char *folder, Error *error);

typedef struct {
    size_t data_bytes, cache_bytes, unfinished_jobs;
    bool durable; /* false for a Redis without its append-only file */
} StoreUsage;

/* Also the test of whether the store can be reached. */
bool store_usage(Store *store, StoreUsage *usage, Error *error);

/* Fails at once if the last call found the store away. */
bool store_worth_trying(Store *store, Error *error);

/* Adds to `to` whatever it lacks of `from`, cached images aside, and counts what it added. */
bool store_copy(Store *from, Store *to, size_t *added, Error *error);

/* Files, named by their content and kept for ever. Every getter in this header appends to its
 * Buffer, and gives ERROR_NOT_FOUND for what is not there. */

typedef enum { SHELF_SCENES, SHELF_ASSETS } Shelf;

bool store_file_put(Store *store, Shelf shelf, Bytes contents, Digest *name, Error *error);
bool store_file_get(Store *store, Shelf shelf, const Digest *name, Buffer *contents, Error *error);

/* The cache, which may forget at any time. The caller checks what it gets back. */

bool store_cache_put(Store *store, const Digest *key, Bytes entry, Error *error);
bool store_cache_get(Store *store, const Digest *key, Buffer *entry, Error *error);

/* Assignments. Versions count from 1, are never reused and never change; deleting an assignment
 * hides it, and keeps its versions and its attempts. A document is never empty. */

/* The same document as the current one keeps its version. `created` says that none was current. */
bool store_assignment_put(Store *store, const char *name, Bytes document, size_t *version,
                          bool *created, Error *error);
/* A `*version` of 0 asks for the current one, and is set to its number. */
bool store_assignment_get(Store *store, const char *name, size_t *version, Buffer *document,
                          Error *error);
bool store_assignment_delete(Store *store, const char *name, Error *error);

typedef struct {
    size_t number; /* from 1 within the assignment, in the order recorded */
    int64_t time;  /* seconds since 1970 */
    size_t version;
    const char *student;
    Bytes result; /* whatever the grader wants back */
} Attempt;

/* Sets the attempt's `number` and `time`. Attempts are never changed or removed. */
bool store_attempt_add(Store *store, const char *assignment, Attempt *attempt, Error *error);

/* The attempt is borrowed for the call. Returning false, with the error set, ends the listing. */
typedef bool AttemptVisitor(void *context, const Attempt *attempt, Error *error);

/* Oldest first; none is not an error. */
bool store_attempt_each(Store *store, const char *assignment, AttemptVisitor *visit, void *context,
                        Error *error);

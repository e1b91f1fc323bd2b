/* What the SQLite store's two source files share. */
#pragma once

#include <stdatomic.h>

#include "server/store/backend.h"
#include "server/store/sql.h"

typedef struct {
    Store store;
    Sql data, cache;
    atomic_int long_writes; /* to the cache, which a small render would rather miss than wait for */
    int folder;             /* holds a shared lock on the folder */
} SqliteStore;

extern const JobMethods sqlite_job_methods;

/* Starts a transaction on the data file. */
Sql *sqlite_begin(Store *store, SqlMode mode, Error *error);
/* Fails the transaction if `bytes` more would pass the limit. */
void sqlite_require_room(Store *store, size_t bytes);
size_t sqlite_count_unfinished(Sql *sql);
/* Seconds since 1970. */
double sqlite_now(void);

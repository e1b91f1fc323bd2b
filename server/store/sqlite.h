/* What the SQLite store's source files share. */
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

extern const char *const sqlite_data_upgrades[], *const sqlite_cache_upgrades[];
extern const FileMethods sqlite_file_methods;
extern const CacheMethods sqlite_cache_methods;
extern const JobMethods sqlite_job_methods;

/* Starts a transaction on the data file. */
Sql *sqlite_begin(Store *store, SqlMode mode, Error *error);
/* Fails the transaction unless the client may store `bytes` more. */
void sqlite_require_room(Store *store, const Client *client, size_t bytes);
/* Adds to what the client holds, or takes from it. */
void sqlite_charge(Sql *sql, const Client *client, long bytes);
size_t sqlite_count_unfinished(Sql *sql);
/* Keeps every finished job that the store holds, however long ago it should have expired. */
bool sqlite_stop_expiry(Store *store, Error *error);
/* Seconds since 1970. */
double sqlite_now(void);

/* Of the disk that holds the folder. Only staff may use its last `reserve` bytes, and the cache
 * leaves twice as many. */
typedef struct {
    size_t free, reserve;
} Disk;

Disk sqlite_disk(Store *store);

/* A write is on the disk twice for a time: in the write-ahead log, and in the file. */
enum { DISK_COPIES = 2 };

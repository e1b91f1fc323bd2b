/* Moving a whole store: into another, into a backup, and back. A backup is a data folder's SQLite
 * file, whichever kind of store it came from. `scratch` is an empty folder, which the caller
 * removes. A Store that is written to here must not be in use by another thread. */
#pragma once

#include "server/store/store.h"

/* The name of that file in a data folder, and so in `scratch`. */
extern const char store_data_file[];

/* Adds to `to` whatever it lacks of `from`, cached images aside, and counts what it added. `from`
 * may be in use by servers; all that it held at the start is copied. */
bool store_copy(Store *from, Store *to, size_t *added, Error *error);

/* Both leave the backup in `scratch`, and change nothing in the store, which may be in use. */
bool store_back_up_sqlite(const char *folder, const char *scratch, Error *error);
bool store_back_up_redis(const char *url, const char *scratch, Error *error);

/* Fails unless what lies in `scratch` is a whole backup. */
bool store_check_backup(const char *scratch, Error *error);
/* Copies that backup. `to` must be empty, or hold an unfinished restore of
 * the backup with the same `digest`. */
bool store_restore(const char *scratch, const Digest *digest, Store *to, size_t *added,
                   Error *error);
/* ERROR_INVALID if a restore has begun and not ended, so that the store must not be served. */
bool store_check_whole(Store *store, Error *error);

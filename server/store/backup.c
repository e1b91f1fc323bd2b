/* Backups, and restoring them. While a restore runs, the log "restore" has an odd length, and its
 * last entry is the backup's digest. */
#include <string.h>

#include "server/store/copy.h"
#include "server/store/sqlite.h"

static const char restore_log[] = "restore";

/* No limits, and no cache. */
static const StoreSettings for_copies = {
    .data_bytes = STORE_NO_LIMIT,
    .job_seconds = 100.0 * 365 * 24 * 3600, /* the restore sets the real expiry */
    .only_copied = true,
};

bool store_back_up_sqlite(const char *folder, const char *scratch, Error *error)
{
    return store_sqlite_exists(folder, error) &&
           sql_snapshot(folder, scratch, store_data_file, error);
}

bool store_back_up_redis(const char *url, const char *scratch, Error *error)
{
    Store *from = store_open_redis(url, &for_copies, error);
    Store *to = from ? store_open_sqlite(scratch, &for_copies, error) : NULL;
    if (to)
        to->in_bulk = true;
    bool ok = to && store_check_whole(from, error) && store_copy(from, to, &(size_t){0}, error) &&
              sql_checkpoint(&((SqliteStore *)to)->data, error);
    store_close(from);
    store_close(to);
    return ok;
}

/* Leaves `digest` empty unless a restore is unfinished. */
static bool read_progress(Store *store, size_t *length, Buffer *digest, Error *error)
{
    return store->logs->read(store, restore_log, 1, 0, NULL, length, error) &&
           (*length % 2 == 0 ||
            store->logs->read(store, restore_log, *length, 1, digest, length, error));
}

bool store_check_whole(Store *store, Error *error)
{
    size_t length;
    return store->logs->read(store, restore_log, 1, 0, NULL, &length, error) &&
           (length % 2 == 0 ||
            error_set(error, ERROR_INVALID,
                      "a restore into this store has not finished; run candela restore again"));
}

static bool check_empty(Store *store, Error *error)
{
    Buffer names = {0}, ids = {0};
    bool ok = store->logs->names(store, "", &names, error) &&
              store_job_list(store, JOBS_ALL, &ids, error);
    bool has_logs = names.size > sizeof restore_log ||
                    (names.size && strcmp((char *)names.data, restore_log) != 0);
    if (ok && (has_logs || ids.size))
        ok = error_set(error, ERROR_INVALID,
                       "this store holds data, and a restore overwrites nothing; restore into a "
                       "new data folder or an empty Redis database");
    buffer_free(&names);
    buffer_free(&ids);
    return ok;
}

static bool note_progress(Store *store, const char *note, size_t *length, Error *error)
{
    ++*length;
    return store_append(store, restore_log, bytes_of_string(note), NO_STUB, length, error) &&
           (*length || error_set(error, ERROR_INVALID, "another restore is running"));
}

static bool begin_restore(Store *store, const Digest *digest, size_t *length, Error *error)
{
    Buffer begun = {0};
    bool ok = read_progress(store, length, &begun, error);
    if (ok && *length % 2 == 0)
        ok = check_empty(store, error) && note_progress(store, digest->hex, length, error);
    else if (ok && !bytes_start_with(buffer_bytes(&begun), digest->hex))
        ok = error_set(error, ERROR_INVALID,
                       "this store holds part of another backup; restore that one, or use a new "
                       "data folder or an empty Redis database");
    buffer_free(&begun);
    return ok;
}

bool store_check_backup(const char *scratch, Error *error)
{
    return sql_check(scratch, store_data_file, error);
}

static Store *open_backup(const char *scratch, Error *error)
{
    Store *store = store_open_sqlite(scratch, &for_copies, error);
    if (store && store_check_whole(store, error) && sqlite_stop_expiry(store, error))
        return store;
    store_close(store);
    return NULL;
}

bool store_restore(const char *scratch, const Digest *digest, Store *to, size_t *added,
                   Error *error)
{
    size_t length;
    Store *from = open_backup(scratch, error);
    bool ok = from && begin_restore(to, digest, &length, error);
    to->in_bulk = true;
    ok = ok && store_copy(from, to, added, error);
    to->in_bulk = false;
    store_close(from);
    return ok && note_progress(to, "done", &length, error);
}

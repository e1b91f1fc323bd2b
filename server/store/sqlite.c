/* The store on one machine: candela.db for what must last, and cache.db for what need not. */
#include "server/store/sqlite.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <time.h>
#include <unistd.h>

#include "renderer/base/file.h"

enum { LONG_WRITE_BYTES = 4 << 20 };

static const char data_file[] = "candela.db";
static const char data_schema[] =
    "CREATE TABLE logs (name TEXT, position INTEGER, entry BLOB, PRIMARY KEY (name, position));"
    "CREATE TABLE jobs (id TEXT PRIMARY KEY, state INTEGER, runs INTEGER, runs_done INTEGER,"
    "                   started REAL, expires REAL);"
    "CREATE INDEX jobs_by_expiry ON jobs (expires);"
    "CREATE TABLE job_slots (job TEXT, slot INTEGER, contents BLOB, PRIMARY KEY (job, slot));"
    "CREATE TABLE runs (job TEXT, run INTEGER, attempts INTEGER, lease REAL,"
    "                   PRIMARY KEY (job, run));";

static const char cache_schema[] =
    "CREATE TABLE images (key TEXT PRIMARY KEY, used REAL, entry BLOB);"
    "CREATE INDEX images_by_use ON images (used);";

double sqlite_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

Sql *sqlite_begin(Store *store, SqlMode mode, Error *error)
{
    Sql *sql = &((SqliteStore *)store)->data;
    sql_begin(sql, mode, error);
    return sql;
}

void sqlite_require_room(Store *store, size_t bytes)
{
    Sql *sql = &((SqliteStore *)store)->data;
    if (sql_bytes_used(sql) + bytes > store->settings.data_bytes && !sql->failed)
        sql_require(sql, store_over_limit(store, sql->error));
}

static size_t log_length(Sql *sql, const char *log)
{
    size_t length = 0;
    sql_run(sql, "SELECT max(position) FROM logs WHERE name = ?", "t>z", log, &length);
    return length;
}

static bool log_append(Store *store, const char *log, Bytes entry, size_t *position, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_DURABLE, error);
    size_t next = log_length(sql, log) + 1;
    *position = *position == 0 || *position == next ? next : 0;
    if (*position) {
        if (store_log_is_limited(log))
            sqlite_require_room(store, entry.size);
        sql_run(sql, "INSERT INTO logs VALUES (?, ?, ?)", "tzb", log, next, entry);
    }
    return sql_end(sql);
}

static bool log_read(Store *store, const char *log, size_t first, size_t count, Buffer *entries,
                     size_t *length, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    *length = log_length(sql, log);
    for (size_t i = 0; i < count && first + i <= *length; i++)
        sql_run(sql, "SELECT entry FROM logs WHERE name = ? AND position = ?", "tz>b", log,
                first + i, &entries[i]);
    return sql_end(sql);
}

static bool log_names(Store *store, Buffer *names, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    sql_run(sql, "SELECT DISTINCT name FROM logs ORDER BY name", ">t", names);
    return sql_end(sql);
}

static bool insert_image(Store *store, const Digest *key, Bytes entry, Error *error)
{
    Sql *sql = &((SqliteStore *)store)->cache;
    sql_begin(sql, SQL_WRITE, error);
    sql_run(sql, "DELETE FROM images WHERE key = ?", "t", key->hex);
    for (bool more = true; more && sql_bytes_used(sql) + entry.size > store->settings.cache_bytes;)
        more = sql_run(sql,
                       "DELETE FROM images WHERE rowid = "
                       "(SELECT rowid FROM images ORDER BY used LIMIT 1) RETURNING 1",
                       "");
    sql_run(sql, "INSERT INTO images VALUES (?, ?, ?)", "tdb", key->hex, sqlite_now(), entry);
    return sql_end(sql);
}

static bool cache_is_free(Store *store, Error *error)
{
    return ((SqliteStore *)store)->long_writes == 0 ||
           error_set(error, ERROR_UNAVAILABLE, "the disk cache is busy");
}

static bool cache_put(Store *store, const Digest *key, Bytes entry, Error *error)
{
    if (entry.size < LONG_WRITE_BYTES)
        return cache_is_free(store, error) && insert_image(store, key, entry, error);
    ((SqliteStore *)store)->long_writes++;
    bool ok = insert_image(store, key, entry, error);
    ((SqliteStore *)store)->long_writes--;
    return ok;
}

static bool cache_get(Store *store, const Digest *key, Buffer *entry, Error *error)
{
    if (!cache_is_free(store, error))
        return false;
    Sql *sql = &((SqliteStore *)store)->cache;
    sql_begin(sql, SQL_READ, error);
    bool found = sql_run(sql, "SELECT entry FROM images WHERE key = ?", "t>b", key->hex, entry);
    if (!sql_end(sql))
        return false;
    if (!found)
        return store_not_cached(error);
    Error ignored; /* a full disk must not hide the image */
    sql_begin(sql, SQL_WRITE, &ignored);
    sql_run(sql, "UPDATE images SET used = ? WHERE key = ?", "dt", sqlite_now(), key->hex);
    sql_end(sql);
    return true;
}

static bool measure(Store *store, StoreUsage *usage, Error *error)
{
    Error ignored;
    Sql *sql = &((SqliteStore *)store)->cache;
    sql_begin(sql, SQL_READ, &ignored);
    *usage = (StoreUsage){.cache_bytes = sql_bytes_used(sql), .durable = true};
    sql_end(sql);
    sql = sqlite_begin(store, SQL_READ, error);
    usage->data_bytes = sql_bytes_used(sql);
    usage->unfinished_jobs = sqlite_count_unfinished(sql);
    return sql_end(sql);
}

static void close_store(Store *store)
{
    SqliteStore *sqlite = (SqliteStore *)store;
    sql_close(&sqlite->data);
    sql_close(&sqlite->cache);
    if (sqlite->folder >= 0)
        close(sqlite->folder);
    free(sqlite);
}

/* With no other process in the folder, every claim is a dead one's and need not be waited out. */
static void take_over_claims(SqliteStore *sqlite)
{
    if (flock(sqlite->folder, LOCK_EX | LOCK_NB) == 0) {
        Error ignored;
        Sql *sql = sqlite_begin(&sqlite->store, SQL_WRITE, &ignored);
        sql_run(sql, "UPDATE runs SET lease = 0 WHERE lease > 0", "");
        sql_run(sql, "UPDATE jobs SET started = NULL WHERE expires IS NULL", "");
        sql_end(sql);
    }
    flock(sqlite->folder, LOCK_SH);
}

Store *store_open_sqlite(const char *folder, const StoreSettings *settings, Error *error)
{
    static const LogMethods logs = {log_append, log_read, log_names};
    SqliteStore *sqlite = calloc(1, sizeof *sqlite);
    if (!sqlite) {
        error_no_memory(error);
        return NULL;
    }
    sqlite->store = (Store){*settings, &logs,   &sqlite_job_methods, cache_put,
                            cache_get, measure, close_store,         NULL};
    sqlite->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if ((sqlite->folder >= 0 || error_set(error, ERROR_SYSTEM, "%s", strerror(errno))) &&
        sql_open(&sqlite->data, folder, data_file, data_schema, false, error) &&
        sql_open(&sqlite->cache, folder, "cache.db", cache_schema, true, error)) {
        take_over_claims(sqlite);
        return &sqlite->store;
    }
    close_store(&sqlite->store);
    return NULL;
}

bool store_sqlite_exists(const char *folder, Error *error)
{
    char *path = path_join(folder, data_file);
    bool exists = path && access(path, F_OK) == 0;
    free(path);
    return exists || error_set(error, ERROR_NOT_FOUND, "there is no %s here", data_file);
}

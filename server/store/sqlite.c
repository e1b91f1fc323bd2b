/* The store on one machine: candela.db for what must last, and cache.db for what need not. */
#include "server/store/sqlite.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <time.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "server/store/copy.h"

enum { MOST_RESERVE = 64 << 20, DISK_PER_RESERVE = 8 };
enum { GRADE_BYTES = 64 << 10 }; /* a store with less room than this is full */

#define DATA_FILE "candela.db"
const char store_data_file[] = DATA_FILE;

double sqlite_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

Sql *sqlite_begin(Store *store, SqlMode mode, Error *error)
{
    Sql *sql = &((SqliteStore *)store)->data;
    sql_begin(sql, mode == SQL_DURABLE && store->in_bulk ? SQL_WRITE : mode, error);
    return sql;
}

/* What is in the write-ahead log may need as much room again when it moves into the file. */
Disk sqlite_disk(Store *store)
{
    int folder = ((SqliteStore *)store)->folder;
    struct statvfs disk;
    struct stat log;
    if (fstatvfs(folder, &disk) != 0 || disk.f_blocks == 0)
        return (Disk){STORE_NO_LIMIT, 0};
    size_t owed = fstatat(folder, DATA_FILE "-wal", &log, 0) == 0 ? (size_t)log.st_size : 0;
    size_t unused = disk.f_bavail * disk.f_frsize;
    size_t part = disk.f_blocks * disk.f_frsize / DISK_PER_RESERVE;
    return (Disk){unused > owed ? unused - owed : 0, part < MOST_RESERVE ? part : MOST_RESERVE};
}

/* Pages that the file has freed take the place of one copy. */
static bool leaves_reserve(Store *store, Sql *sql, size_t bytes)
{
    Disk disk = sqlite_disk(store);
    return disk.free + sql_bytes_free(sql) >= disk.reserve + DISK_COPIES * bytes;
}

void sqlite_require_room(Store *store, const Client *client, size_t bytes)
{
    Sql *sql = &((SqliteStore *)store)->data;
    size_t most = store->settings.data_bytes, others = 0;
    Standing standing = {most, most / STORAGE_PER_MARGIN, .total = sql_bytes_used(sql)};
    sql_run(sql, "SELECT bytes FROM holdings WHERE client = ?", "t>z", client->name,
            &standing.held);
    Refusal why = 0;
    if (!standing_admits(standing, client, bytes)) {
        sql_run(sql, "SELECT count(*) FROM holdings WHERE client NOT IN (?, '')", "t>z",
                client->name, &others);
        bool has_share = others && !client_is_staff(client) && standing.held > most / (others + 1);
        why = has_share ? REFUSED_SHARE : REFUSED_LIMIT;
    } else if (!client_is_staff(client) && !store->in_bulk && !leaves_reserve(store, sql, bytes)) {
        why = REFUSED_RESERVE;
    }
    if (why && !sql->failed)
        sql_require(sql, store_refuse(store, why, 0, sql->error));
}

void sqlite_charge(Sql *sql, const Client *client, long bytes)
{
    sql_run(sql,
            "INSERT INTO holdings VALUES (?1, ?2) ON CONFLICT DO UPDATE SET bytes = bytes + ?2",
            "tl", client->name, bytes);
    if (bytes < 0)
        sql_run(sql, "DELETE FROM holdings WHERE client = ? AND bytes <= 0", "t", client->name);
}

static size_t log_length(Sql *sql, const char *log)
{
    size_t length = 0;
    sql_run(sql, "SELECT max(position) FROM logs WHERE name = ?", "t>z", log, &length);
    return length;
}

static bool log_append(Store *store, const char *log, Bytes entry, Stub stub, size_t *position,
                       Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_DURABLE, error);
    size_t next = log_length(sql, log) + 1;
    bool is_due =
        (*position == 0 || *position == next) && !(*stub.log && log_length(sql, stub.log));
    *position = is_due ? next : 0;
    if (is_due)
        sql_run(sql, "INSERT INTO logs VALUES (?, ?, ?)", "tzb", log, next, entry);
    if (is_due && *stub.log)
        sql_run(sql, "INSERT INTO logs VALUES (?, 1, CAST(? || ? AS BLOB))", "ttz", stub.log,
                stub.request, next);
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

static bool log_size(Store *store, const char *log, size_t *position, size_t *size, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    *position = *position ? *position : log_length(sql, log);
    *size = 0;
    sql_run(sql, "SELECT length(entry) FROM logs WHERE name = ? AND position = ?", "tz>z", log,
            *position, size);
    return sql_end(sql);
}

static bool log_names(Store *store, const char *prefix, Buffer *names, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    sql_run(sql,
            "SELECT DISTINCT name FROM logs WHERE name >= ?1 AND name < ?1 || char(1114111) "
            "ORDER BY name",
            "t>t", prefix, names);
    return sql_end(sql);
}

static bool write_probe(Store *store, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    sql_run(sql, "REPLACE INTO notes VALUES ('probe', randomblob(?))", "z", (size_t)GRADE_BYTES);
    return sql_end(sql);
}

/* A quota does not show in the disk's free bytes, so only a write can tell. */
static bool is_full(Store *store)
{
    Sql *data = &((SqliteStore *)store)->data;
    if (!data->disk_full && sqlite_disk(store).free >= DISK_COPIES * GRADE_BYTES)
        return false;
    Error error;
    data->disk_full = !WITH_ROOM(store, GRADE_BYTES, &error, write_probe(store, &error)) &&
                      error.kind == ERROR_FULL;
    return data->disk_full;
}

static bool measure(Store *store, StoreUsage *usage, Error *error)
{
    Error ignored;
    Sql *sql = &((SqliteStore *)store)->cache;
    *usage = (StoreUsage){.durable = true, .full = is_full(store)};
    sql_begin(sql, SQL_READ, &ignored);
    usage->cache_bytes = sql_bytes_used(sql);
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
        sql_end(sql);
    }
    flock(sqlite->folder, LOCK_SH);
}

Store *store_open_sqlite(const char *folder, const StoreSettings *settings, Error *error)
{
    static const LogMethods logs = {log_append, log_read, log_size, log_names};
    SqliteStore *sqlite = calloc(1, sizeof *sqlite);
    if (!sqlite) {
        error_no_memory(error);
        return NULL;
    }
    sqlite->store = (Store){*settings,
                            &logs,
                            &sqlite_file_methods,
                            &sqlite_cache_methods,
                            &sqlite_job_methods,
                            .usage = measure,
                            .close = close_store};
    sqlite->folder = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if ((sqlite->folder >= 0 || error_set(error, ERROR_SYSTEM, "%s", strerror(errno))) &&
        sql_open(&sqlite->data, folder, store_data_file, sqlite_data_upgrades, false, error) &&
        sql_open(&sqlite->cache, folder, "cache.db", sqlite_cache_upgrades, true, error)) {
        take_over_claims(sqlite);
        return &sqlite->store;
    }
    close_store(&sqlite->store);
    return NULL;
}

bool store_sqlite_exists(const char *folder, Error *error)
{
    char *path = path_join(folder, store_data_file);
    bool exists = path && access(path, F_OK) == 0;
    free(path);
    return exists || error_set(error, ERROR_NOT_FOUND, "there is no %s here", store_data_file);
}

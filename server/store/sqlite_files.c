/* What SQLite keeps about each scene and asset. */
#include "server/store/sqlite.h"

enum { EXPIRY_BATCH = 1000 };

static bool find_file(Sql *sql, const char *log, FileInfo *info)
{
    size_t hold = info->hold;
    bool found = sql_run(sql, "SELECT client, bytes, stored, used, hold FROM files WHERE name = ?",
                         "t>szddz", log, info->client.name, sizeof info->client.name, &info->bytes,
                         &info->stored, &info->used, &hold);
    info->hold = hold <= HOLD_FOR_EVER ? (Hold)hold : HOLD_FOR_EVER;
    return found;
}

static bool note_use(Sql *sql, const char *log, Hold hold)
{
    return sql_run(sql, "UPDATE files SET used = ?, hold = max(hold, ?) WHERE name = ? RETURNING 1",
                   "dlt", sqlite_now(), (long)hold, log);
}

static bool put(Store *store, const char *log, const FileInfo *info, Bytes contents, bool *added,
                Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_DURABLE, error);
    double now = sqlite_now();
    *added = !note_use(sql, log, info->hold);
    if (*added) {
        sqlite_require_room(store, &info->client, contents.size);
        sqlite_charge(sql, &info->client, (long)contents.size + RECORD_BYTES);
        sql_run(sql, "INSERT INTO logs VALUES (?, 1, ?)", "tb", log, contents);
        sql_run(sql, "REPLACE INTO files VALUES (?, ?, ?, ?, ?, ?)", "ttzddl", log,
                info->client.name, contents.size, info->stored > 0 ? info->stored : now, now,
                (long)info->hold);
    }
    return sql_end(sql);
}

static bool read_info(Store *store, const char *log, FileInfo *info, bool *found, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    *found = find_file(sql, log, info);
    return sql_end(sql);
}

static bool use(Store *store, const char *log, Hold hold, bool *found, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    *found = note_use(sql, log, hold);
    return sql_end(sql);
}

static bool list(Store *store, const char *shelf, size_t first, size_t count, Buffer *infos,
                 Error *error)
{
    Buffer names = {0};
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    sql_run(sql,
            "SELECT name FROM files WHERE substr(name, 1, 5) = ? ORDER BY bytes DESC, name DESC "
            "LIMIT ? OFFSET ?",
            "tzz>t", shelf, count, first, &names);
    for (size_t at = 0; !sql->failed && at < names.size;
         at += strlen((char *)names.data + at) + 1) {
        const char *log = (char *)names.data + at;
        FileInfo info = {0};
        if (find_file(sql, log, &info) && digest_parse(log + strlen(shelf) + 1, &info.id))
            buffer_append(infos, &info, sizeof info);
    }
    buffer_free(&names);
    return sql_end(sql);
}

/* Returns whether the file was there. */
static bool remove_unless_held(Sql *sql, const char *log, Hold *hold)
{
    FileInfo info = {0};
    bool found = find_file(sql, log, &info);
    *hold = info.hold;
    if (found && info.hold != HOLD_FOR_EVER) {
        sql_run(sql, "DELETE FROM logs WHERE name = ?", "t", log);
        sql_run(sql, "DELETE FROM files WHERE name = ?", "t", log);
        sql_run(sql, "UPDATE notes SET value = value + 1 WHERE name = 'deletions'", "");
        sqlite_charge(sql, &info.client, -(long)info.bytes - RECORD_BYTES);
    }
    return found;
}

static bool remove_file(Store *store, const char *log, bool *found, Hold *hold, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_DURABLE, error);
    *found = remove_unless_held(sql, log, hold);
    return sql_end(sql);
}

static bool tidy(Store *store, size_t *deletions, Error *error)
{
    Buffer names = {0};
    Hold ignored;
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    if (store->settings.upload_seconds > 0)
        sql_run(sql, "SELECT name FROM files WHERE hold = 0 AND used < ? LIMIT ?", "dz>t",
                sqlite_now() - store->settings.upload_seconds, (size_t)EXPIRY_BATCH, &names);
    for (size_t at = 0; !sql->failed && at < names.size; at += strlen((char *)names.data + at) + 1)
        remove_unless_held(sql, (char *)names.data + at, &ignored);
    sql_run(sql, "SELECT value FROM notes WHERE name = 'deletions'", ">z", deletions);
    buffer_free(&names);
    return sql_end(sql);
}

const FileMethods sqlite_file_methods = {put, read_info, use, list, remove_file, tidy};

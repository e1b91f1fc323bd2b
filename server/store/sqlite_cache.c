/* The disk cache. A file of SQLite does not shrink when rows go, and on a full disk rows cannot
 * even be deleted. So the cache gives way by removing its whole file. */
#include "server/store/sqlite.h"

enum { LONG_WRITE_BYTES = 4 << 20 };

static Sql *cache_of(Store *store)
{
    return &((SqliteStore *)store)->cache;
}

static bool leaves_room(Store *store, size_t bytes)
{
    Disk disk = sqlite_disk(store);
    return disk.free >= 2 * disk.reserve + DISK_COPIES * bytes;
}

/* An image that would not fit even in place of all the others leaves them alone. */
static bool make_room(Store *store, size_t bytes, Error *error)
{
    if (leaves_room(store, bytes))
        return true;
    Sql *sql = cache_of(store);
    sql_begin(sql, SQL_READ, error);
    size_t used = sql_bytes_used(sql);
    sql_end(sql);
    if (used > DISK_COPIES * bytes)
        sql_discard(sql);
    return leaves_room(store, bytes) ||
           error_set(error, ERROR_FULL, "the disk has no room for the cache");
}

static bool insert_image(Store *store, const Digest *key, Bytes entry, CacheNeed need, Error *error)
{
    Sql *sql = cache_of(store);
    if (!make_room(store, entry.size, error))
        return false;
    double used = sqlite_now() + (need == CACHE_NEEDED ? CACHE_HEAD_START : 0);
    sql_begin(sql, SQL_WRITE, error);
    sql_run(sql, "DELETE FROM images WHERE key = ?", "t", key->hex);
    for (bool more = true; more && sql_bytes_used(sql) + entry.size > store->settings.cache_bytes;)
        more = sql_run(sql,
                       "DELETE FROM images WHERE rowid = (SELECT rowid FROM images "
                       "WHERE used <= ? ORDER BY used LIMIT 1) RETURNING 1",
                       "d", used + 1);
    if (sql_bytes_used(sql) + entry.size > store->settings.cache_bytes && !sql->failed)
        sql_require(sql, error_set(error, ERROR_FULL, "the cache has no room for this image"));
    sql_run(sql, "INSERT INTO images VALUES (?, ?, ?)", "tdb", key->hex, used, entry);
    return sql_end(sql);
}

static bool is_free(Store *store, CacheNeed need, Error *error)
{
    return need == CACHE_NEEDED || ((SqliteStore *)store)->long_writes == 0 ||
           error_set(error, ERROR_UNAVAILABLE, "the disk cache is busy");
}

static bool put(Store *store, const Digest *key, Bytes entry, CacheNeed need, Error *error)
{
    if (entry.size < LONG_WRITE_BYTES)
        return is_free(store, need, error) && insert_image(store, key, entry, need, error);
    ((SqliteStore *)store)->long_writes++;
    bool ok = insert_image(store, key, entry, need, error);
    ((SqliteStore *)store)->long_writes--;
    return ok;
}

/* Changing a row copies it, image and all, so a large one is noted only now and then. */
static void note_use(Sql *sql, const Digest *key, size_t size)
{
    Error ignored; /* a full disk must not hide the image */
    double now = sqlite_now(), lately = size < LONG_WRITE_BYTES ? now : now - 3600;
    sql_begin(sql, SQL_WRITE, &ignored);
    sql_run(sql, "UPDATE images SET used = ? WHERE key = ? AND used < ?", "dtd", now, key->hex,
            lately);
    sql_end(sql);
}

static bool get(Store *store, const Digest *key, CacheNeed need, size_t most, Buffer *entry,
                size_t *size, Error *error)
{
    if (!is_free(store, need, error))
        return false;
    Sql *sql = cache_of(store);
    sql_begin(sql, SQL_READ, error);
    bool found =
        sql_run(sql, "SELECT length(entry) FROM images WHERE key = ?", "t>z", key->hex, size);
    if (found && *size <= most)
        sql_run(sql, "SELECT entry FROM images WHERE key = ?", "t>b", key->hex, entry);
    if (!sql_end(sql))
        return false;
    if (found && *size <= most)
        note_use(sql, key, *size);
    return found || store_not_cached(error);
}

/* The data's own write-ahead log may hold room too. */
static bool give_way(Store *store, size_t bytes)
{
    Sql *data = &((SqliteStore *)store)->data;
    if (!data->disk_full && leaves_room(store, bytes))
        return false;
    Error ignored;
    data->disk_full = false;
    sql_discard(cache_of(store));
    sql_checkpoint(data, &ignored);
    return true;
}

const CacheMethods sqlite_cache_methods = {put, get, give_way};

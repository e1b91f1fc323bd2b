#include "server/store/sql.h"

#include <errno.h>
#include <limits.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "renderer/base/library.h"
#include "server/store/backend.h"

enum { BUSY_MILLISECONDS = 10000 }; /* another process may share the folder */

// clang-format off
#define SQLITE_FUNCTIONS(X) \
    X(sqlite3_bind_blob64) X(sqlite3_bind_double) X(sqlite3_bind_int64) \
    X(sqlite3_bind_text) X(sqlite3_busy_timeout) X(sqlite3_clear_bindings) \
    X(sqlite3_close) X(sqlite3_column_blob) X(sqlite3_column_bytes) \
    X(sqlite3_column_double) X(sqlite3_column_int64) X(sqlite3_errstr) \
    X(sqlite3_exec) X(sqlite3_finalize) X(sqlite3_get_autocommit) \
    X(sqlite3_open_v2) X(sqlite3_prepare_v2) X(sqlite3_reset) \
    X(sqlite3_step)
// clang-format on

typedef struct {
    SQLITE_FUNCTIONS(LIBRARY_MEMBER)
} Functions;

static Functions sqlite;

static void note_failure(Sql *sql, int code)
{
    int cause = code == SQLITE_IOERR ? errno : 0;
    if (sql->failed)
        return;
    sql->failed = true;
    sql->damaged = code == SQLITE_CORRUPT || code == SQLITE_NOTADB;
    bool full = code == SQLITE_FULL || cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    sql->disk_full |= full;
    if (full)
        error_set(sql->error, ERROR_FULL, "the disk is full; nothing was stored");
    else if (code == SQLITE_NOMEM)
        error_no_memory(sql->error);
    else
        error_set(sql->error, code == SQLITE_BUSY ? ERROR_UNAVAILABLE : ERROR_SYSTEM, "%s: %s",
                  basename(sql->path), sqlite.sqlite3_errstr(code));
}

static bool check(Sql *sql, int code)
{
    if (code != SQLITE_OK && code != SQLITE_ROW && code != SQLITE_DONE)
        note_failure(sql, code);
    return !sql->failed;
}

static void run_script(Sql *sql, const char *script)
{
    if (!sql->failed)
        check(sql, sqlite.sqlite3_exec(sql->connection, script, NULL, NULL, NULL));
}

static sqlite3_stmt *compile(Sql *sql, const char *text)
{
    size_t i = 0;
    while (i + 1 < SQL_MOST_STATEMENTS && sql->statements[i].text &&
           sql->statements[i].text != text)
        i++;
    if (sql->statements[i].text != text) {
        sqlite.sqlite3_finalize(sql->statements[i].compiled);
        check(sql, sqlite.sqlite3_prepare_v2(sql->connection, text, -1,
                                             &sql->statements[i].compiled, NULL));
        sql->statements[i].text = sql->failed ? NULL : text;
    }
    return sql->statements[i].compiled;
}

static int bind(sqlite3_stmt *statement, int index, char type, va_list *arguments)
{
    if (type == 't')
        return sqlite.sqlite3_bind_text(statement, index, va_arg(*arguments, const char *), -1,
                                        SQLITE_STATIC);
    if (type == 'z')
        return sqlite.sqlite3_bind_int64(statement, index, (int64_t)va_arg(*arguments, size_t));
    if (type == 'l')
        return sqlite.sqlite3_bind_int64(statement, index, va_arg(*arguments, long));
    if (type == 'd')
        return sqlite.sqlite3_bind_double(statement, index, va_arg(*arguments, double));
    Bytes bytes = va_arg(*arguments, Bytes);
    return sqlite.sqlite3_bind_blob64(statement, index, bytes.size ? (const void *)bytes.data : "",
                                      bytes.size, SQLITE_STATIC);
}

static void read_text(sqlite3_stmt *statement, int index, char *text, size_t room)
{
    const void *data = sqlite.sqlite3_column_blob(statement, index);
    size_t size = data ? (size_t)sqlite.sqlite3_column_bytes(statement, index) : 0;
    memset(text, 0, room);
    if (size)
        memcpy(text, data, size < room ? size : room - 1);
}

static int read_column(sqlite3_stmt *statement, int index, char type, va_list *arguments)
{
    if (type == 'z') {
        *va_arg(*arguments, size_t *) = (size_t)sqlite.sqlite3_column_int64(statement, index);
    } else if (type == 'd') {
        *va_arg(*arguments, double *) = sqlite.sqlite3_column_double(statement, index);
    } else if (type == 's') {
        char *text = va_arg(*arguments, char *);
        read_text(statement, index, text, va_arg(*arguments, size_t));
    } else if (type == 'f') {
        Buffer *buffer = va_arg(*arguments, Buffer *);
        size_t room = va_arg(*arguments, size_t);
        char *text = buffer_extend(buffer, room);
        if (!text)
            return SQLITE_NOMEM;
        read_text(statement, index, text, room);
    } else {
        Buffer *buffer = va_arg(*arguments, Buffer *);
        const void *data = sqlite.sqlite3_column_blob(statement, index);
        size_t size = (size_t)sqlite.sqlite3_column_bytes(statement, index);
        if ((size && !data) || !buffer_append(buffer, data, size) ||
            !buffer_append(buffer, "", type == 't'))
            return SQLITE_NOMEM;
    }
    return SQLITE_OK;
}

bool sql_run(Sql *sql, const char *statement, const char *types, ...)
{
    sqlite3_stmt *compiled = sql->failed ? NULL : compile(sql, statement);
    if (!compiled)
        return false;
    va_list arguments, columns;
    va_start(arguments, types);
    for (int i = 1; *types && *types != '>'; i++)
        check(sql, bind(compiled, i, *types++, &arguments));
    types += *types == '>';
    bool found = false;
    int code = SQLITE_OK;
    while (!sql->failed && (code = sqlite.sqlite3_step(compiled)) == SQLITE_ROW) {
        found = true;
        va_copy(columns, arguments);
        for (int i = 0; types[i]; i++)
            check(sql, read_column(compiled, i, types[i], &columns));
        va_end(columns);
    }
    va_end(arguments);
    check(sql, code);
    sqlite.sqlite3_reset(compiled);
    sqlite.sqlite3_clear_bindings(compiled);
    return found && !sql->failed;
}

void sql_require(Sql *sql, bool ok)
{
    sql->failed |= !ok;
}

static size_t page_size(Sql *sql)
{
    size_t size = 0;
    sql_run(sql, "PRAGMA page_size", ">z", &size);
    return size;
}

size_t sql_bytes_free(Sql *sql)
{
    size_t pages = 0;
    sql_run(sql, "PRAGMA freelist_count", ">z", &pages);
    return pages * page_size(sql);
}

size_t sql_bytes_used(Sql *sql)
{
    size_t pages = 0;
    sql_run(sql, "PRAGMA page_count", ">z", &pages);
    return pages * page_size(sql) - sql_bytes_free(sql);
}

static void disconnect(Sql *sql)
{
    for (size_t i = 0; i < SQL_MOST_STATEMENTS; i++)
        sqlite.sqlite3_finalize(sql->statements[i].compiled);
    memset(sql->statements, 0, sizeof sql->statements);
    sqlite.sqlite3_close(sql->connection);
    sql->connection = NULL;
}

/* In one transaction, so that a crash leaves the old version whole. */
static void upgrade(Sql *sql)
{
    size_t version = 0, newest = 0;
    while (sql->upgrades[newest])
        newest++;
    run_script(sql, "BEGIN IMMEDIATE");
    sql_run(sql, "PRAGMA user_version", ">z", &version);
    if (version > newest)
        sql_require(sql, store_too_new(version, sql->error));
    for (; version < newest; version++) {
        char stamp[64];
        snprintf(stamp, sizeof stamp, "PRAGMA user_version = %zu", version + 1);
        run_script(sql, sql->upgrades[version]);
        run_script(sql, stamp);
    }
    run_script(sql, "COMMIT");
}

static void connect_file(Sql *sql)
{
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    if (check(sql, sqlite.sqlite3_open_v2(sql->path, &sql->connection, flags, NULL)))
        sqlite.sqlite3_busy_timeout(sql->connection, BUSY_MILLISECONDS);
    if (sql->disposable)
        run_script(sql, "PRAGMA page_size = 16384; PRAGMA synchronous = OFF");
    run_script(sql, "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 33554432;"
                    "PRAGMA secure_delete = OFF");
    upgrade(sql);
    if (sql->failed)
        disconnect(sql);
}

static void discard(Sql *sql)
{
    static const char *const endings[] = {"", "-wal", "-shm"};
    disconnect(sql);
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char path[PATH_MAX];
        if (snprintf(path, sizeof path, "%s%s", sql->path, endings[i]) < PATH_MAX)
            unlink(path);
    }
}

void sql_discard(Sql *sql)
{
    pthread_mutex_lock(&sql->lock);
    discard(sql);
    pthread_mutex_unlock(&sql->lock);
}

static void enter(Sql *sql, Error *error)
{
    pthread_mutex_lock(&sql->lock);
    sql->error = error;
    sql->failed = sql->damaged = false;
    if (!sql->connection)
        connect_file(sql);
}

bool sql_checkpoint(Sql *sql, Error *error)
{
    enter(sql, error);
    run_script(sql, "PRAGMA wal_checkpoint(TRUNCATE)");
    bool ok = !sql->failed;
    pthread_mutex_unlock(&sql->lock);
    return ok;
}

void sql_begin(Sql *sql, SqlMode mode, Error *error)
{
    enter(sql, error);
    if (mode != SQL_READ && !sql->disposable)
        run_script(sql, mode == SQL_DURABLE ? "PRAGMA synchronous = FULL"
                                            : "PRAGMA synchronous = NORMAL");
    sql_run(sql, mode == SQL_READ ? "BEGIN" : "BEGIN IMMEDIATE", "");
}

bool sql_end(Sql *sql)
{
    sql_run(sql, "COMMIT", "");
    bool ok = !sql->failed;
    if (sql->connection && !sqlite.sqlite3_get_autocommit(sql->connection))
        sqlite.sqlite3_exec(sql->connection, "ROLLBACK", NULL, NULL, NULL);
    if (sql->damaged && sql->disposable)
        discard(sql);
    sql->error = NULL;
    pthread_mutex_unlock(&sql->lock);
    return ok;
}

static bool load_sqlite(Error *error)
{
    static const LibrarySymbol symbols[] = {SQLITE_FUNCTIONS(LIBRARY_SYMBOL)};
    static Library library = {"libsqlite3.so.0", symbols, COUNT_OF(symbols), .functions = &sqlite};
    return library_load(&library, error);
}

bool sql_open(Sql *sql, const char *folder, const char *name, const char *const *upgrades,
              bool disposable, Error *error)
{
    *sql = (Sql){.lock = PTHREAD_MUTEX_INITIALIZER, .upgrades = upgrades, .disposable = disposable};
    if (!load_sqlite(error))
        return false;
    if (!(sql->path = path_join(folder, name)))
        return error_no_memory(error);
    sql_begin(sql, SQL_READ, error);
    return sql_end(sql) || disposable; /* which is tried again at each use */
}

void sql_close(Sql *sql)
{
    if (sql->connection)
        disconnect(sql);
    free(sql->path);
}

/* With no upgrade, since an older release may be serving the file. Call sql_close either way. */
static bool open_as_it_is(Sql *sql, const char *folder, const char *name, Error *error)
{
    *sql = (Sql){.path = path_join(folder, name), .error = error};
    if (!load_sqlite(error) || !(sql->path || error_no_memory(error)))
        return false;
    if (check(sql,
              sqlite.sqlite3_open_v2(sql->path, &sql->connection, SQLITE_OPEN_READWRITE, NULL)))
        sqlite.sqlite3_busy_timeout(sql->connection, BUSY_MILLISECONDS);
    return !sql->failed;
}

/* SQLite's backup API starts again after every write by someone else, and so may never end. */
bool sql_snapshot(const char *folder, const char *destination, const char *name, Error *error)
{
    Sql sql;
    char *copy = path_join(destination, name);
    bool ok = open_as_it_is(&sql, folder, name, error) && (copy || error_no_memory(error));
    if (ok)
        sql_run(&sql, "VACUUM INTO ?", "t", copy);
    ok = ok && !sql.failed;
    sql_close(&sql);
    free(copy);
    return ok;
}

bool sql_check(const char *folder, const char *name, Error *error)
{
    Sql sql;
    size_t version = 0;
    char verdict[8] = "";
    bool ok = open_as_it_is(&sql, folder, name, error);
    if (ok) {
        sql_run(&sql, "PRAGMA user_version", ">z", &version);
        sql_run(&sql, "PRAGMA integrity_check(1)", ">s", verdict, sizeof verdict);
        ok = !sql.failed;
    }
    if (sql.damaged || (ok && (version == 0 || strcmp(verdict, "ok") != 0)))
        ok = error_set(error, ERROR_INVALID,
                       "this is not a backup from Candela, or it is damaged or cut short");
    sql_close(&sql);
    return ok;
}

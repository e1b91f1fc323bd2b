/* One SQLite file, used in transactions. Between sql_begin and sql_end the calling thread has it to
 * itself; after a failure the calls in between do nothing, and sql_end reports it. */
#pragma once

#include <pthread.h>
#include <sqlite3.h>
#include <stdatomic.h>

#include "renderer/base/bytes.h"

enum { SQL_MOST_STATEMENTS = 96 };

typedef struct {
    pthread_mutex_t lock;
    char *path;
    const char *const *upgrades;
    bool disposable; /* a damaged file is replaced by an empty one */
    sqlite3 *connection;
    struct {
        const char *text;
        sqlite3_stmt *compiled;
    } statements[SQL_MOST_STATEMENTS];
    Error *error; /* the transaction's */
    bool failed, damaged;
    atomic_bool disk_full; /* set when a write finds it so, and cleared by the file's owner */
} Sql;

/* upgrades[n] is the script that takes a file from version n to the next, and a new file has
 * version 0. The list ends with NULL. Call sql_close even if this fails. */
bool sql_open(Sql *sql, const char *folder, const char *name, const char *const *upgrades,
              bool disposable, Error *error);
void sql_close(Sql *sql);

/* These four are for use outside a transaction. */

/* Removes a disposable file. The next transaction starts an empty one. */
void sql_discard(Sql *sql);
/* Moves all of the write-ahead log into the file itself. */
bool sql_checkpoint(Sql *sql, Error *error);
/* Copies a file as it is at one moment, however busy it is, into another folder. */
bool sql_snapshot(const char *folder, const char *destination, const char *name, Error *error);
/* Fails unless the file is whole, and has a version. */
bool sql_check(const char *folder, const char *name, Error *error);

typedef enum {
    SQL_READ,
    SQL_WRITE,   /* survives the process, and perhaps not a power cut */
    SQL_DURABLE, /* is on the disk when sql_end returns */
} SqlMode;

void sql_begin(Sql *sql, SqlMode mode, Error *error);
/* Commits, or rolls back and returns false. */
bool sql_end(Sql *sql);
/* Fails the transaction unless `ok`, for a caller that has set the error itself. */
void sql_require(Sql *sql, bool ok);

/* Runs a statement, which must be a literal, and returns whether it gave a row. `types` has a
 * letter for each parameter, then ">" and one for each column to read from the rows:
 *
 *   in    t const char *   z size_t     l long   d double     b Bytes
 *   out   t Buffer *       z size_t *            d double *   b Buffer *
 *         s char *, size_t                       f Buffer *, size_t
 *
 * A Buffer is appended to for every row, and text keeps its NUL. `s` is text for an array of that
 * size, and `f` appends such an array. */
bool sql_run(Sql *sql, const char *statement, const char *types, ...);

/* Of the file's pages that are in use, and of those that are free for it to use again. */
size_t sql_bytes_used(Sql *sql);
size_t sql_bytes_free(Sql *sql);

/* One SQLite file, used in transactions. Between sql_begin and sql_end the calling thread has it to
 * itself; after a failure the calls in between do nothing, and sql_end reports it. */
#pragma once

#include <pthread.h>
#include <sqlite3.h>

#include "renderer/base/bytes.h"

enum { SQL_MOST_STATEMENTS = 64 };

typedef struct {
    pthread_mutex_t lock;
    char *path;
    const char *schema;
    bool disposable; /* a damaged file is replaced by an empty one */
    sqlite3 *connection;
    struct {
        const char *text;
        sqlite3_stmt *compiled;
    } statements[SQL_MOST_STATEMENTS];
    Error *error; /* the transaction's */
    bool failed, damaged;
} Sql;

/* Runs `schema` in a new file. Call sql_close even if this fails. */
bool sql_open(Sql *sql, const char *folder, const char *name, const char *schema, bool disposable,
              Error *error);
void sql_close(Sql *sql);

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
 *
 * A Buffer is appended to for every row, and text keeps its NUL. */
bool sql_run(Sql *sql, const char *statement, const char *types, ...);

/* Of the file's pages that are in use. */
size_t sql_bytes_used(Sql *sql);

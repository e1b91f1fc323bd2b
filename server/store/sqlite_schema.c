/* The tables of the two files. A released script never changes: a new version adds one. */
#include "server/store/sqlite.h"

#define RECORD AS_TEXT(RECORD_BYTES)

const char *const sqlite_data_upgrades[] = {
    "CREATE TABLE logs (name TEXT, position INTEGER, entry BLOB, PRIMARY KEY (name, position));"
    "CREATE TABLE jobs (id TEXT PRIMARY KEY, state INTEGER, runs INTEGER, runs_done INTEGER,"
    "                   started REAL, expires REAL);"
    "CREATE INDEX jobs_by_expiry ON jobs (expires);"
    "CREATE TABLE job_slots (job TEXT, slot INTEGER, contents BLOB, PRIMARY KEY (job, slot));"
    "CREATE TABLE runs (job TEXT, run INTEGER, attempts INTEGER, lease REAL,"
    "                   PRIMARY KEY (job, run));",

    /* Version 2 gives files and jobs a client. What is there already has the empty one. */
    "CREATE TABLE files (name TEXT PRIMARY KEY, client TEXT, bytes INTEGER, stored REAL,"
    "                    used REAL, hold INTEGER) WITHOUT ROWID;"
    "CREATE INDEX files_by_size ON files (substr(name, 1, 5), bytes);"
    "CREATE INDEX files_by_use ON files (used) WHERE hold = 0;"
    "INSERT INTO files SELECT name, '', length(entry), strftime('%s'), strftime('%s'), 1 FROM logs"
    "    WHERE name GLOB 'scene/*' OR name GLOB 'asset/*';"
    "CREATE TABLE notes (name TEXT PRIMARY KEY, value);"
    "INSERT INTO notes VALUES ('deletions', 0);"

    "ALTER TABLE jobs RENAME COLUMN started TO touched;"
    "ALTER TABLE jobs ADD client TEXT DEFAULT '';"
    "ALTER TABLE jobs ADD receipt TEXT DEFAULT '';"
    "ALTER TABLE jobs ADD request TEXT DEFAULT '';"
    "ALTER TABLE jobs ADD created REAL;"
    "ALTER TABLE jobs ADD seconds REAL DEFAULT 0;"
    "ALTER TABLE jobs ADD bytes INTEGER;"
    "UPDATE jobs SET created = strftime('%s'), bytes = " RECORD " +"
    "    (SELECT total(length(contents)) FROM job_slots WHERE job = id);"
    "CREATE INDEX jobs_by_client ON jobs (client, expires);"
    "CREATE INDEX jobs_by_receipt ON jobs (receipt);"

    /* What each client holds of files and jobs; and when each with unfinished jobs was served. */
    "CREATE TABLE holdings (client TEXT PRIMARY KEY, bytes INTEGER) WITHOUT ROWID;"
    "INSERT INTO holdings SELECT client, sum(bytes) FROM (SELECT client, bytes FROM jobs"
    "    UNION ALL SELECT client, bytes + " RECORD " FROM files) GROUP BY client;"
    "CREATE TABLE turns (client TEXT PRIMARY KEY, served REAL) WITHOUT ROWID;"
    "INSERT INTO turns SELECT DISTINCT client, 0 FROM jobs WHERE expires IS NULL;",

    NULL,
};

_Static_assert(COUNT_OF(sqlite_data_upgrades) == STORE_VERSION + 1, "a script for each version");

const char *const sqlite_cache_upgrades[] = {
    "CREATE TABLE images (key TEXT PRIMARY KEY, used REAL, entry BLOB);"
    "CREATE INDEX images_by_use ON images (used);",
    NULL,
};

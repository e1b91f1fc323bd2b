/* Jobs on SQLite. A job is over once it has an expiry; a run is claimed while its lease lasts. */
#include <stdio.h>

#include "server/store/sqlite.h"

static bool is_unfinished(Sql *sql, const JobId *id)
{
    return sql_run(sql, "SELECT 1 FROM jobs WHERE id = ? AND expires IS NULL", "t", id->hex);
}

size_t sqlite_count_unfinished(Sql *sql)
{
    size_t count = 0;
    sql_run(sql, "SELECT count(*) FROM jobs WHERE expires IS NULL", ">z", &count);
    return count;
}

/* Returns false if the slot was filled already. */
static bool fill_slot(Sql *sql, const JobId *id, long slot, Bytes contents)
{
    return sql_run(sql, "INSERT OR IGNORE INTO job_slots VALUES (?, ?, ?) RETURNING 1", "tlb",
                   id->hex, slot, contents);
}

static bool add(Store *store, const JobId *id, Bytes order, size_t runs, size_t most, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_DURABLE, error);
    if (sqlite_count_unfinished(sql) >= most && !sql->failed)
        sql_require(sql, store_too_many_jobs(most, error));
    sqlite_require_room(store, order.size);
    sql_run(sql, "INSERT INTO jobs VALUES (?, ?, ?, 0, NULL, NULL)", "tlz", id->hex,
            (long)JOB_QUEUED, runs);
    fill_slot(sql, id, JOB_SLOT_ORDER, order);
    for (size_t run = 0; run < runs; run++)
        sql_run(sql, "INSERT INTO runs VALUES (?, ?, 0, 0)", "tz", id->hex, run);
    return sql_end(sql);
}

static bool find_job(Sql *sql, const JobId *id, JobStatus *status)
{
    size_t state = 0;
    bool found =
        sql_run(sql,
                "SELECT state, runs, runs_done FROM jobs "
                "WHERE id = ? AND (expires IS NULL OR expires > ?)",
                "td>zzz", id->hex, sqlite_now(), &state, &status->runs, &status->runs_done);
    status->state = state <= JOB_CANCELLED ? (JobState)state : JOB_FAILED;
    return found;
}

static bool read_status(Store *store, const JobId *id, JobStatus *status, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    bool found = find_job(sql, id, status);
    return sql_end(sql) && (found || store_no_job(error));
}

static bool read_slot(Store *store, const JobId *id, long slot, Buffer *contents, Error *error)
{
    JobStatus status;
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    bool found = find_job(sql, id, &status) &&
                 sql_run(sql, "SELECT contents FROM job_slots WHERE job = ? AND slot = ?", "tl>b",
                         id->hex, slot, contents);
    return sql_end(sql) && (found || store_no_job(error));
}

static bool end(Store *store, const JobId *id, JobState state, Bytes outcome, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_DURABLE, error);
    if (is_unfinished(sql, id)) {
        sql_run(sql, "DELETE FROM job_slots WHERE job = ?", "t", id->hex);
        sql_run(sql, "DELETE FROM runs WHERE job = ?", "t", id->hex);
        if (state == JOB_DONE)
            sqlite_require_room(store, outcome.size);
        fill_slot(sql, id, JOB_SLOT_OUTCOME, outcome);
        sql_run(sql, "UPDATE jobs SET state = ?, expires = ? WHERE id = ?", "ldt", (long)state,
                sqlite_now() + store->settings.job_seconds, id->hex);
    }
    return sql_end(sql);
}

static bool tidy(Store *store, Error *error)
{
    double now = sqlite_now();
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    sql_run(sql, "DELETE FROM job_slots WHERE job IN (SELECT id FROM jobs WHERE expires <= ?)", "d",
            now);
    sql_run(sql, "DELETE FROM jobs WHERE expires <= ?", "d", now);
    return sql_end(sql);
}

static bool list_ids(Store *store, Buffer *ids, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    sql_run(sql, "SELECT id FROM jobs ORDER BY rowid", ">t", ids);
    return sql_end(sql);
}

static bool claim_next(Store *store, Claim *claim, Error *error)
{
    Buffer id = {0};
    *claim = (Claim){0};
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    double now = sqlite_now();
    bool found = sql_run(sql,
                         "UPDATE runs SET attempts = attempts + 1, lease = ? WHERE rowid = "
                         "(SELECT rowid FROM runs WHERE lease < ? ORDER BY rowid LIMIT 1) "
                         "RETURNING job, run, attempts",
                         "dd>tzz", now + store->settings.claim_seconds, now, &id, &claim->run,
                         &claim->attempt);
    if (found) {
        snprintf(claim->job.hex, sizeof claim->job.hex, "%s", (char *)id.data);
        sql_run(sql,
                "UPDATE jobs SET state = ?1, started = coalesce(started, ?2) WHERE id = ?3 "
                "RETURNING runs, ?2 - started",
                "ldt>zd", (long)JOB_RUNNING, now, claim->job.hex, &claim->runs, &claim->elapsed);
    }
    buffer_free(&id);
    return sql_end(sql) && (found || store_no_runs(error));
}

static bool renew(Store *store, const Claim *claim, bool *wanted, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    *wanted = is_unfinished(sql, &claim->job);
    sql_run(sql, "UPDATE runs SET lease = ? WHERE job = ? AND run = ? AND lease > 0", "dtz",
            sqlite_now() + store->settings.claim_seconds, claim->job.hex, claim->run);
    return sql_end(sql);
}

static bool release(Store *store, const Claim *claim, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    sql_run(sql, "UPDATE runs SET lease = 0, attempts = ? WHERE job = ? AND run = ?", "ztz",
            claim->attempt - 1, claim->job.hex, claim->run);
    return sql_end(sql);
}

static bool deliver(Store *store, const Claim *claim, Bytes part, bool *complete, Error *error)
{
    const JobId *id = &claim->job;
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    if (is_unfinished(sql, id) && fill_slot(sql, id, (long)claim->run, part)) {
        sqlite_require_room(store, 0);
        sql_run(sql, "UPDATE jobs SET runs_done = runs_done + 1 WHERE id = ?", "t", id->hex);
    }
    *complete =
        sql_run(sql, "SELECT 1 FROM jobs WHERE id = ? AND expires IS NULL AND runs_done = runs",
                "t", id->hex);
    if (!*complete)
        sql_run(sql, "DELETE FROM runs WHERE job = ? AND run = ?", "tz", id->hex, claim->run);
    return sql_end(sql);
}

const JobMethods sqlite_job_methods = {
    add, read_status, read_slot, end, tidy, list_ids, claim_next, renew, release, deliver,
};

/* Jobs on SQLite. A job is over once it has an expiry; a run is claimed while its lease lasts. */
#include "server/store/sqlite.h"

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

static bool find_job(Sql *sql, const JobId *id, JobStatus *status)
{
    size_t state = 0;
    *status = (JobStatus){0};
    bool found =
        sql_run(sql,
                "SELECT state, runs, runs_done, client, receipt, request, created, seconds, bytes "
                "FROM jobs WHERE id = ? AND (expires IS NULL OR expires > ?)",
                "td>zzzsssddz", id->hex, sqlite_now(), &state, &status->runs, &status->runs_done,
                status->client.name, sizeof(Client), status->receipt.key.hex, sizeof(Digest),
                status->receipt.request.hex, sizeof(Digest), &status->created, &status->seconds,
                &status->bytes);
    status->state = state <= JOB_CANCELLED ? (JobState)state : JOB_FAILED;
    return found;
}

static void charge(Sql *sql, const JobId *id, const Client *client, long bytes)
{
    sql_run(sql, "UPDATE jobs SET bytes = bytes + ? WHERE id = ?", "lt", bytes, id->hex);
    sqlite_charge(sql, client, bytes);
}

static void insert_job(Store *store, Sql *sql, const NewJob *job, size_t most)
{
    const char *id = job->id.hex, *client = job->client.name;
    Standing standing = {most, most, .total = sqlite_count_unfinished(sql)};
    sql_run(sql, "SELECT count(*) FROM jobs WHERE client = ? AND expires IS NULL", "t>z", client,
            &standing.held);
    if (!standing_admits(standing, &job->client, 1) && !sql->failed)
        sql_require(sql, store_refuse(store, REFUSED_JOBS, most, sql->error));
    sqlite_require_room(store, &job->client, job->order.size);
    double now = sqlite_now();
    sql_run(sql,
            "INSERT INTO jobs (id, state, runs, runs_done, client, receipt, request, created, "
            "bytes) VALUES (?, ?, ?, 0, ?, ?, ?, ?, 0)",
            "tlztttd", id, (long)JOB_QUEUED, job->runs, client, job->receipt.key.hex,
            job->receipt.request.hex, job->created > 0 ? job->created : now);
    fill_slot(sql, &job->id, JOB_SLOT_ORDER, job->order);
    charge(sql, &job->id, &job->client,
           (long)(job->order.size + RECORD_BYTES + job->runs * RUN_BYTES));
    for (size_t run = 0; run < job->runs; run++)
        sql_run(sql, "INSERT INTO runs VALUES (?, ?, 0, 0)", "tz", id, run);
    sql_run(sql, "INSERT OR IGNORE INTO turns VALUES (?, ?)", "td", client, now);
}

static bool add(Store *store, NewJob *job, size_t most, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_DURABLE, error);
    if (!job->receipt.key.hex[0] ||
        !sql_run(sql,
                 "SELECT id, request FROM jobs "
                 "WHERE receipt = ? AND (expires IS NULL OR expires > ?)",
                 "td>ss", job->receipt.key.hex, sqlite_now(), job->id.hex, sizeof(JobId),
                 job->receipt.request.hex, sizeof(Digest)))
        insert_job(store, sql, job, most);
    return sql_end(sql);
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
    JobStatus job;
    Sql *sql = sqlite_begin(store, SQL_DURABLE, error);
    if (find_job(sql, id, &job) && !job_is_over(job.state)) {
        sql_run(sql, "DELETE FROM job_slots WHERE job = ?", "t", id->hex);
        sql_run(sql, "DELETE FROM runs WHERE job = ?", "t", id->hex);
        charge(sql, id, &job.client, -(long)job.bytes);
        if (state == JOB_DONE)
            sqlite_require_room(store, &job.client, outcome.size);
        fill_slot(sql, id, JOB_SLOT_OUTCOME, outcome);
        charge(sql, id, &job.client, (long)outcome.size + RECORD_BYTES);
        sql_run(sql, "UPDATE jobs SET state = ?, expires = ? WHERE id = ?", "ldt", (long)state,
                sqlite_now() + store->settings.job_seconds, id->hex);
        sql_run(sql,
                "DELETE FROM turns WHERE client = ?1 AND NOT EXISTS "
                "(SELECT 1 FROM jobs WHERE client = ?1 AND expires IS NULL)",
                "t", job.client.name);
    }
    return sql_end(sql);
}

static bool tidy(Store *store, Error *error)
{
    double now = sqlite_now();
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    if (sql_run(sql, "SELECT 1 FROM jobs WHERE expires <= ? LIMIT 1", "d", now)) {
        sql_run(sql,
                "UPDATE holdings SET bytes = bytes - (SELECT total(bytes) FROM jobs "
                "WHERE client = holdings.client AND expires <= ?1) "
                "WHERE client IN (SELECT client FROM jobs WHERE expires <= ?1)",
                "d", now);
        sql_run(sql, "DELETE FROM holdings WHERE bytes <= 0", "");
        sql_run(sql, "DELETE FROM job_slots WHERE job IN (SELECT id FROM jobs WHERE expires <= ?)",
                "d", now);
        sql_run(sql, "DELETE FROM jobs WHERE expires <= ?", "d", now);
    }
    return sql_end(sql);
}

bool sqlite_stop_expiry(Store *store, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    sql_run(sql, "UPDATE jobs SET expires = expires + ? WHERE expires IS NOT NULL", "d",
            sqlite_now());
    return sql_end(sql);
}

static bool list_ids(Store *store, JobChoice which, Buffer *ids, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    sql_run(sql, "SELECT id FROM jobs WHERE expires IS NULL ORDER BY rowid", ">f", ids,
            sizeof(JobId));
    if (which == JOBS_ALL)
        sql_run(sql, "SELECT id FROM jobs WHERE expires > ? ORDER BY expires DESC", "d>f",
                sqlite_now(), ids, sizeof(JobId));
    return sql_end(sql);
}

static bool list_clients(Store *store, Buffer *clients, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_READ, error);
    sql_run(sql, "SELECT client FROM turns ORDER BY served", ">f", clients, sizeof(Client));
    return sql_end(sql);
}

static bool claim_next(Store *store, const Client *client, Claim *claim, Error *error)
{
    *claim = (Claim){.client = *client};
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    double now = sqlite_now();
    bool found = sql_run(sql,
                         "UPDATE runs SET attempts = attempts + 1, lease = ? WHERE rowid = "
                         "(SELECT runs.rowid FROM jobs CROSS JOIN runs ON job = id "
                         " WHERE client = ? AND expires IS NULL AND lease < ? "
                         " ORDER BY jobs.rowid, run LIMIT 1) "
                         "RETURNING job, run, attempts",
                         "dtd>szz", now + store->settings.claim_seconds, client->name, now,
                         claim->job.hex, sizeof(JobId), &claim->run, &claim->attempt);
    if (found) {
        sql_run(sql, "UPDATE jobs SET state = ?, touched = ? WHERE id = ? RETURNING runs, seconds",
                "ldt>zd", (long)JOB_RUNNING, now, claim->job.hex, &claim->runs, &claim->elapsed);
        sql_run(sql, "UPDATE turns SET served = ? WHERE client = ?", "dt", now, client->name);
    }
    return sql_end(sql) && (found || store_no_runs(error));
}

/* Adds the time since anyone last worked on the job. False if it is over. */
static bool count_time(Store *store, Sql *sql, const JobId *id)
{
    return sql_run(
        sql,
        "UPDATE jobs SET seconds = seconds + max(0, min(?1 - touched, ?2)), touched = ?1 "
        "WHERE id = ?3 AND expires IS NULL RETURNING 1",
        "ddt", sqlite_now(), store->settings.claim_seconds, id->hex);
}

/* A holder that renews has not died, whoever took its run meanwhile. */
static bool renew(Store *store, const Claim *claim, bool *wanted, Error *error)
{
    Sql *sql = sqlite_begin(store, SQL_WRITE, error);
    *wanted = count_time(store, sql, &claim->job);
    sql_run(sql, "UPDATE runs SET lease = ?, attempts = ? WHERE job = ? AND run = ? AND lease > 0",
            "dztz", sqlite_now() + store->settings.claim_seconds, claim->attempt, claim->job.hex,
            claim->run);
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
    if (count_time(store, sql, id) && fill_slot(sql, id, (long)claim->run, part)) {
        charge(sql, id, &claim->client, (long)part.size);
        sqlite_require_room(store, &claim->client, 0);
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
    add,          read_status, read_slot, end,     tidy,    list_ids,
    list_clients, claim_next,  renew,     release, deliver,
};

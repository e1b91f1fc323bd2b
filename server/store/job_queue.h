/* The store's jobs. A job is an opaque order, split into numbered runs that workers on any machine
 * claim one at a time. A run may be claimed again while its first holder still lives, so every
 * step here can be repeated without harm. store.h's rules apply. */
#pragma once

#include "server/store/store.h"

/* These numbers are stored. */
typedef enum { JOB_QUEUED, JOB_RUNNING, JOB_DONE, JOB_FAILED, JOB_CANCELLED } JobState;

enum { JOB_ID_LENGTH = 32 };

typedef struct {
    char hex[JOB_ID_LENGTH + 1];
} JobId;

typedef struct {
    JobState state;
    size_t runs, runs_done;
    Client client;
    Receipt receipt;
    double created; /* seconds since 1970 */
    double seconds; /* for which nodes have held its runs */
    size_t bytes;   /* that it counts for in the store */
} JobStatus;

/* What a job holds: from 0 up, each run's part, until the job ends. These numbers are stored. */
enum { JOB_SLOT_ORDER = -1, JOB_SLOT_OUTCOME = -2 };

static inline bool job_is_over(JobState state)
{
    return state >= JOB_DONE;
}

typedef struct {
    JobId id;
    Client client;
    Receipt receipt;
    Bytes order;
    size_t runs;
    double created; /* 0 for now */
} NewJob;

/* If a job has this receipt, adds nothing and sets `job->id` to that one's; ERROR_INVALID if it was
 * for another request. ERROR_LIMIT if the client has its share of `most` unfinished jobs. */
bool store_job_add(Store *store, NewJob *job, size_t most, Error *error);
bool store_job_status(Store *store, const JobId *id, JobStatus *status, Error *error);
bool store_job_read(Store *store, const JobId *id, long slot, Buffer *contents, Error *error);
/* Keeps the outcome until the job expires, and drops the rest. Only the first ending counts. */
bool store_job_end(Store *store, const JobId *id, JobState state, Bytes outcome, Error *error);

typedef enum { JOBS_UNFINISHED, JOBS_ALL } JobChoice;

/* Appends a JobId for each: the unfinished, oldest first, then the others, last to end first. */
bool store_job_list(Store *store, JobChoice which, Buffer *ids, Error *error);

typedef struct {
    JobId job;
    size_t run, runs;
    size_t attempt; /* 1, plus one for each earlier holder of this run that died */
    double elapsed; /* JobStatus.seconds */
    Client client;
    char ticket[48]; /* the store's own name for the run */
} Claim;

/* Appends a Client for each that has unfinished jobs, first the one that has waited longest. */
bool store_claim_clients(Store *store, Buffer *clients, Error *error);
/* The client's oldest run that is unclaimed or whose claim has lapsed; else ERROR_NOT_FOUND. */
bool store_claim_next(Store *store, const Client *client, Claim *claim, Error *error);
/* `wanted` turns false once the job is over. */
bool store_claim_renew(Store *store, const Claim *claim, bool *wanted, Error *error);
/* Hands the run back, without counting the attempt. */
bool store_claim_release(Store *store, const Claim *claim, Error *error);
/* Stores the run's part and ends the claim. But if that makes the job `complete`, the claim lives
 * on until store_job_end, so that a death in between is made good like any other. */
bool store_claim_deliver(Store *store, const Claim *claim, Bytes part, bool *complete,
                         Error *error);

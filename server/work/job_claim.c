#include "server/work/job_claim.h"

#include <unistd.h>

#include "renderer/base/json.h"
#include "server/work/log.h"

enum { MOST_ATTEMPTS = 3, RETRY_MICROSECONDS = 100000 };

typedef struct Turn Turn;
typedef bool Step(Turn *turn, const Runner *runner);

struct Turn {
    ActiveJob *job;
    const Claim *claim;
    Store *store;
    Buffer part, file;
    bool complete;
    Error error;
    Step *step;
    bool ok;
};

static bool load(Turn *turn, const Runner *runner)
{
    JobWork *work = &turn->job->work;
    return work->render || job_work_load(work, &turn->job->id, runner, &turn->error);
}

static bool trace(Turn *turn, const Runner *runner)
{
    return job_work_trace(&turn->job->work, turn->claim, runner, &turn->part, &turn->error);
}

static bool deliver(Turn *turn, const Runner *runner)
{
    (void)runner;
    return store_claim_deliver(turn->store, turn->claim, buffer_bytes(&turn->part), &turn->complete,
                               &turn->error);
}

static bool finish(Turn *turn, const Runner *runner)
{
    return (turn->file.size ||
            job_work_join(&turn->job->work, turn->claim, runner, &turn->file, &turn->error)) &&
           store_job_end(turn->store, &turn->job->id, JOB_DONE, buffer_bytes(&turn->file),
                         &turn->error);
}

static void run_step(void *argument, const Runner *runner)
{
    Turn *turn = argument;
    turn->ok = turn->step(turn, runner);
}

/* Runs the step on the pool. While the store is away, what has been traced is kept, and the step
 * is tried again. */
static bool take_step(Turn *turn, Step *step)
{
    turn->step = step;
    for (;;) {
        pool_run(turn->job->service->pool, PRIORITY_JOB, &turn->job->owner, run_step, turn);
        if (turn->ok || turn->error.kind != ERROR_UNAVAILABLE)
            return turn->ok;
        if (atomic_load(&turn->job->owner.stop))
            return error_stopped(&turn->error);
        usleep(RETRY_MICROSECONDS);
    }
}

static bool take_steps(Turn *turn)
{
    ActiveJob *job = turn->job;
    if (turn->claim->attempt > MOST_ATTEMPTS)
        return error_set(&turn->error, ERROR_SYSTEM,
                         "a part of this job was started %d times, and each time its server died",
                         MOST_ATTEMPTS);
    if (atomic_load(&job->owner.stop))
        return error_stopped(&turn->error);
    pthread_mutex_lock(&job->loading);
    bool loaded = take_step(turn, load);
    pthread_mutex_unlock(&job->loading);
    return loaded && take_step(turn, trace) && take_step(turn, deliver) &&
           (!turn->complete || take_step(turn, finish));
}

static void fail_job(Turn *turn)
{
    const Error *why = &turn->error;
    JobStatus status;
    Error error;
    if (store_job_status(turn->store, &turn->job->id, &status, &error) && job_is_over(status.state))
        return; /* which is why its order or its parts had gone */
    json_t *reason = json_pack("{ssss*}", "detail", why->detail, "pointer",
                               why->pointer[0] ? why->pointer : NULL);
    Buffer text = {0};
    if (reason && json_write(reason, JSON_COMPACT, &text) &&
        store_job_end(turn->store, &turn->job->id, JOB_FAILED, buffer_bytes(&text), &error))
        log_message("job %s failed: %s", turn->job->id.hex, why->detail);
    atomic_store(&turn->job->owner.stop, true);
    json_decref(reason);
    buffer_free(&text);
}

void job_claim_fulfil(ActiveJob *job, const Claim *claim)
{
    Turn turn = {.job = job, .claim = claim, .store = job->service->store};
    if (!take_steps(&turn)) {
        if (turn.error.kind == ERROR_STOPPED && atomic_load(&job->late))
            error_set(&turn.error, ERROR_LIMIT,
                      "the job ran past the limit of %g s (--job-timeout)", job->seconds);
        if (turn.error.kind == ERROR_STOPPED)
            store_claim_release(turn.store, claim, &turn.error);
        else
            fail_job(&turn);
    }
    buffer_free(&turn.part);
    buffer_free(&turn.file);
}

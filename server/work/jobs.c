/* A node has one hand, a thread, for each of the pool's. A hand claims a run, sees it through, and
 * claims the next; when there is none it sleeps. The foreman, one more thread, renews the claims,
 * watches the deadlines, and now and then wakes a hand to look for work that other nodes added.
 * A hand that finds some wakes the next. No call to the store is made under the lock.
 *
 * Clients take turns: a hand stays with one for a few seconds, and then goes to the client that
 * has waited longest. But one run may last an hour. So there are spare hands too, which serve only
 * clients that have no hand on this node, and the last of them serves only staff. */
#include "server/work/jobs.h"

#include <stdlib.h>
#include <string.h>

#include "server/work/clock.h"
#include "server/work/job_claim.h"
#include "server/work/log.h"
#include "server/work/random.h"

/* Seconds between the foreman's rounds, and between its chores. */
static const double ROUND = 0.04, LOOK = 0.2, RENEW = 0.25;
/* A turn lasts this many seconds. Changing jobs may mean compiling a scene. */
static const double TURN = 2;
enum { SPARE_HANDS = 8 };

typedef struct {
    Jobs *jobs;
    pthread_t thread;
    ActiveJob *job; /* kept from one claim to the next, so that it stays compiled */
    Claim claim;
    double turn_end;
} Hand;

struct Jobs {
    const Service *service;
    JobSettings settings;
    pthread_mutex_t choosing; /* held by a hand while it claims, and taken before `lock` */
    pthread_mutex_t lock;
    pthread_cond_t call, stopped;
    bool called, stopping, has_foreman;
    atomic_bool store_failing;
    LIST_HEAD(, ActiveJob) active;
    pthread_t foreman;
    size_t hand_count;
    Hand hands[];
};

static void call_a_hand(Jobs *jobs)
{
    pthread_mutex_lock(&jobs->lock);
    jobs->called = true;
    pthread_cond_signal(&jobs->call);
    pthread_mutex_unlock(&jobs->lock);
}

static ActiveJob *find_active(const Jobs *jobs, const JobId *id)
{
    ActiveJob *job = LIST_FIRST(&jobs->active);
    while (job && strcmp(job->id.hex, id->hex) != 0)
        job = LIST_NEXT(job, link);
    return job;
}

static void stop_job(Jobs *jobs, const JobId *id)
{
    pthread_mutex_lock(&jobs->lock);
    ActiveJob *job = find_active(jobs, id);
    if (job)
        atomic_store(&job->owner.stop, true);
    pthread_mutex_unlock(&jobs->lock);
}

static void check_deadline(ActiveJob *job)
{
    if (clock_now() < job->deadline)
        return;
    atomic_store(&job->late, true);
    atomic_store(&job->owner.stop, true);
}

static ActiveJob *activate(Jobs *jobs, const Claim *claim)
{
    ActiveJob *job = malloc(sizeof *job);
    if (!job)
        return NULL;
    *job = (ActiveJob){.service = jobs->service,
                       .id = claim->job,
                       .owner = {claim->client, .stop = jobs->stopping},
                       .seconds = jobs->settings.seconds,
                       .deadline = clock_now() + jobs->settings.seconds - claim->elapsed,
                       .loading = PTHREAD_MUTEX_INITIALIZER,
                       .work = {jobs->service, .owner = &job->owner}};
    check_deadline(job);
    LIST_INSERT_HEAD(&jobs->active, job, link);
    return job;
}

/* Moves the hand to the job of `claim`, or with NULL to none. */
static void change_job(Hand *hand, const Claim *claim)
{
    Jobs *jobs = hand->jobs;
    pthread_mutex_lock(&jobs->lock);
    ActiveJob *old = hand->job, *job = claim ? find_active(jobs, &claim->job) : NULL;
    hand->job = job || !claim ? job : activate(jobs, claim);
    if (hand->job) {
        hand->job->users++;
        hand->claim = *claim;
    }
    bool unused = old && --old->users == 0;
    if (unused)
        LIST_REMOVE(old, link);
    pthread_mutex_unlock(&jobs->lock);
    if (unused) {
        job_work_unload(&old->work);
        free(old);
    }
}

static bool may_serve(const Hand *hand, const Client *client)
{
    Jobs *jobs = hand->jobs;
    size_t busy = 0;
    bool is_served = false;
    pthread_mutex_lock(&jobs->lock);
    for (const Hand *other = jobs->hands; other < jobs->hands + jobs->hand_count; other++) {
        if (other != hand && other->job) {
            busy++;
            is_served |= client_equals(&other->claim.client, client);
        }
    }
    pthread_mutex_unlock(&jobs->lock);
    size_t threads = pool_threads(jobs->service->pool);
    return busy < threads ||
           (!is_served && (busy + 1 < threads + SPARE_HANDS || client_is_staff(client)));
}

static bool claim_for(const Hand *hand, const Client *client, Claim *claim, Error *error)
{
    return may_serve(hand, client)
               ? store_claim_next(hand->jobs->service->store, client, claim, error)
               : error_set(error, ERROR_NOT_FOUND, "it is another client's turn");
}

static bool begin_turn(Hand *hand, Claim *claim, Error *error)
{
    Buffer list = {0};
    bool found = false;
    if (store_claim_clients(hand->jobs->service->store, &list, error))
        error_set(error, ERROR_NOT_FOUND, "no run is waiting");
    const Client *clients = (const Client *)list.data;
    for (size_t i = 0; !found && error->kind == ERROR_NOT_FOUND && i < list.size / sizeof *clients;
         i++)
        found = claim_for(hand, &clients[i], claim, error);
    buffer_free(&list);
    hand->turn_end = clock_now() + TURN;
    return found;
}

static bool claim_next(Hand *hand, Claim *claim)
{
    Error error = {.kind = ERROR_NOT_FOUND};
    bool found = (hand->job && clock_now() < hand->turn_end &&
                  claim_for(hand, &hand->job->owner.client, claim, &error)) ||
                 (error.kind == ERROR_NOT_FOUND && begin_turn(hand, claim, &error));
    bool failing = !found && error.kind != ERROR_NOT_FOUND;
    if (atomic_exchange(&hand->jobs->store_failing, failing) != failing)
        log_message("%s", failing ? error.detail : "the store is back");
    return found;
}

/* False when it is time to stop. */
static bool await_call(Hand *hand)
{
    Jobs *jobs = hand->jobs;
    pthread_mutex_lock(&jobs->lock);
    while (!hand->job && !jobs->called && !jobs->stopping)
        pthread_cond_wait(&jobs->call, &jobs->lock);
    jobs->called &= hand->job != NULL;
    bool go_on = !jobs->stopping;
    pthread_mutex_unlock(&jobs->lock);
    return go_on;
}

static bool is_stopping(Jobs *jobs)
{
    pthread_mutex_lock(&jobs->lock);
    bool stopping = jobs->stopping;
    pthread_mutex_unlock(&jobs->lock);
    return stopping;
}

static void *hand_main(void *argument)
{
    Hand *hand = argument;
    while (await_call(hand)) {
        Claim claim;
        pthread_mutex_lock(&hand->jobs->choosing);
        change_job(hand, !is_stopping(hand->jobs) && claim_next(hand, &claim) ? &claim : NULL);
        pthread_mutex_unlock(&hand->jobs->choosing);
        if (hand->job) {
            call_a_hand(hand->jobs);
            job_claim_fulfil(hand->job, &claim);
            if (atomic_load(&hand->job->owner.stop))
                change_job(hand, NULL); /* or it could claim and hand back the same run for ever */
        }
    }
    change_job(hand, NULL);
    return NULL;
}

static void renew_claim(Hand *hand)
{
    Jobs *jobs = hand->jobs;
    pthread_mutex_lock(&jobs->lock);
    Claim claim = hand->claim;
    bool held = hand->job && !atomic_load(&hand->job->owner.stop), wanted;
    pthread_mutex_unlock(&jobs->lock);
    Error error;
    if (held && store_claim_renew(jobs->service->store, &claim, &wanted, &error) && !wanted)
        stop_job(jobs, &claim.job);
}

static bool is_due(double *next, double interval)
{
    double now = clock_now();
    bool due = now >= *next;
    *next = due ? now + interval : *next;
    return due;
}

/* False when it is time to stop. */
static bool await_round(Jobs *jobs)
{
    pthread_mutex_lock(&jobs->lock);
    if (!jobs->stopping)
        clock_wait(&jobs->stopped, &jobs->lock, LIST_EMPTY(&jobs->active) ? LOOK : ROUND);
    for (ActiveJob *job = LIST_FIRST(&jobs->active); job; job = LIST_NEXT(job, link))
        check_deadline(job);
    bool go_on = !jobs->stopping;
    pthread_mutex_unlock(&jobs->lock);
    return go_on;
}

static void *foreman_main(void *argument)
{
    Jobs *jobs = argument;
    double next_look = 0, next_renewal = 0;
    do {
        if (is_due(&next_look, LOOK))
            call_a_hand(jobs);
        if (is_due(&next_renewal, RENEW))
            for (size_t i = 0; i < jobs->hand_count; i++)
                renew_claim(&jobs->hands[i]);
    } while (await_round(jobs));
    return NULL;
}

Jobs *jobs_start(const Service *service, const JobSettings *settings, Error *error)
{
    size_t count = pool_threads(service->pool) + SPARE_HANDS;
    Jobs *jobs = calloc(1, sizeof *jobs + count * sizeof *jobs->hands);
    if (!jobs) {
        error_no_memory(error);
        return NULL;
    }
    jobs->service = service;
    jobs->settings = *settings;
    pthread_mutex_init(&jobs->choosing, NULL);
    pthread_mutex_init(&jobs->lock, NULL);
    clock_condition_init(&jobs->call);
    clock_condition_init(&jobs->stopped);
    /* No hand works before the foreman calls, so none sees the count while it grows. */
    for (Hand *hand = jobs->hands; jobs->hand_count < count; hand++, jobs->hand_count++) {
        hand->jobs = jobs;
        if (pthread_create(&hand->thread, NULL, hand_main, hand) != 0)
            break;
    }
    jobs->has_foreman =
        jobs->hand_count == count && pthread_create(&jobs->foreman, NULL, foreman_main, jobs) == 0;
    if (jobs->has_foreman)
        return jobs;
    jobs_stop(jobs);
    error_set(error, ERROR_SYSTEM, "cannot start a thread");
    return NULL;
}

void jobs_stop(Jobs *jobs)
{
    if (!jobs)
        return;
    pthread_mutex_lock(&jobs->lock);
    jobs->stopping = true;
    for (ActiveJob *job = LIST_FIRST(&jobs->active); job; job = LIST_NEXT(job, link))
        atomic_store(&job->owner.stop, true);
    pthread_cond_broadcast(&jobs->call);
    pthread_cond_broadcast(&jobs->stopped);
    pthread_mutex_unlock(&jobs->lock);
    for (size_t i = 0; i < jobs->hand_count; i++)
        pthread_join(jobs->hands[i].thread, NULL);
    if (jobs->has_foreman)
        pthread_join(jobs->foreman, NULL);
    free(jobs);
}

bool jobs_submit(Jobs *jobs, const JobOrder *order, const Scene *scene, JobId *id, bool *is_repeat,
                 Error *error)
{
    Buffer stored = {0};
    bool ok = random_hex(id->hex, JOB_ID_LENGTH, error) && job_order_write(order, &stored, error);
    NewJob job = {*id,
                  order->client,
                  {.key = order->key},
                  buffer_bytes(&stored),
                  .runs = job_run_count(scene)};
    if (ok && order->key.hex[0])
        job.receipt.request = digest_of(job.order);
    ok = ok && store_job_add(jobs->service->store, &job, jobs->settings.most_unfinished, error);
    buffer_free(&stored);
    *is_repeat = strcmp(job.id.hex, id->hex) != 0;
    *id = job.id;
    if (ok && !*is_repeat) {
        log_message("job %s queued for %s: %dx%d", id->hex, order->client.name, scene_width(scene),
                    scene_height(scene));
        call_a_hand(jobs);
    }
    return ok;
}

bool jobs_cancel(Jobs *jobs, const JobId *id, Error *error)
{
    if (!store_job_end(jobs->service->store, id, JOB_CANCELLED, bytes_of_string(""), error))
        return false;
    stop_job(jobs, id);
    return true;
}

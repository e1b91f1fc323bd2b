#include "server/work/scheduler.h"

#include "server/work/clock.h"

static const double SLICE = 0.008;    /* seconds */
static const double GRACE = 0.012;    /* past its slice, before a holder loses its permit */
static const double PATIENCE = 0.064; /* of processor time, before a low priority gets a slice */
enum { HELPERS_PER_THREAD = 4 };      /* bounds the threads that can be parked inside spreads */

double scheduler_now(void)
{
    return clock_read(CLOCK_MONOTONIC_COARSE);
}

static Spread *spread_to_help(const Task *task)
{
    if (task->pool->helpers >= HELPERS_PER_THREAD * task->pool->threads)
        return NULL;
    for (Spread *spread = LIST_FIRST(&task->spreads); spread; spread = LIST_NEXT(spread, link))
        if (spread->helpers + 1 < spread->count && atomic_load(&spread->next) < spread->count)
            return spread;
    return NULL;
}

static void enqueue(Task *task)
{
    if (task->queued || (task->started && TAILQ_EMPTY(&task->parked) && !spread_to_help(task)))
        return;
    TAILQ_INSERT_TAIL(&task->pool->queues[task->priority], task, link);
    task->queued = true;
}

void scheduler_withdraw(Task *task)
{
    if (task->queued)
        TAILQ_REMOVE(&task->pool->queues[task->priority], task, link);
    task->queued = false;
}

static Task *next_task(const Pool *pool, double now)
{
    Task *next = NULL;
    for (int priority = 0; priority < PRIORITY_COUNT; priority++) {
        Task *first = TAILQ_FIRST(&pool->queues[priority]);
        bool overdue = now - pool->last_turn[priority] >= PATIENCE / (double)pool->threads;
        if (first && (!next || overdue))
            next = first;
    }
    return next;
}

static void give_permit(Worker *worker)
{
    Pool *pool = worker->pool;
    pool->free_permits--;
    worker->has_permit = true;
    worker->waiting = false;
    worker->slice_end = scheduler_now() + SLICE;
    TAILQ_INSERT_TAIL(&pool->holders, worker, link);
    pthread_cond_signal(&worker->wake);
}

static void take_permit(Worker *worker)
{
    if (!worker->has_permit)
        return;
    worker->has_permit = false;
    worker->pool->free_permits++;
    TAILQ_REMOVE(&worker->pool->holders, worker, link);
}

/* A parked thread resumes before a new one joins in. False if a thread was needed and refused. */
static bool take_turn(Task *task)
{
    Worker *worker = TAILQ_FIRST(&task->parked);
    if (worker) {
        TAILQ_REMOVE(&task->parked, worker, link);
        give_permit(worker);
        return true;
    }
    Spread *spread = spread_to_help(task);
    if (task->started && !spread)
        return true;
    if (!(worker = task->pool->hire(task->pool)))
        return false;
    worker->task = task;
    worker->spread = spread;
    task->started = true;
    if (spread) {
        spread->helpers++;
        task->pool->helpers++;
    }
    give_permit(worker);
    return true;
}

static void dispatch(Pool *pool)
{
    double now = scheduler_now();
    Task *task;
    for (size_t refusals = 0; (task = next_task(pool, now));) {
        if (pool->free_permits == 0 || refusals > pool->tasks)
            break;
        pool->last_turn[task->priority] = now;
        scheduler_withdraw(task);
        refusals += !take_turn(task);
        enqueue(task);
    }
    if (task && pool->supervisor_asleep)
        pthread_cond_signal(&pool->supervisor_wake);
}

void scheduler_offer(Task *task)
{
    enqueue(task);
    dispatch(task->pool);
}

void scheduler_release(Worker *worker)
{
    take_permit(worker);
    dispatch(worker->pool);
}

void scheduler_rest(Worker *worker)
{
    take_permit(worker);
    worker->task = NULL;
    TAILQ_INSERT_HEAD(&worker->pool->idle, worker, link);
    dispatch(worker->pool);
}

void scheduler_bequeath(Worker *worker, Worker *heir)
{
    if (worker->has_permit) {
        take_permit(worker);
        give_permit(heir);
        return;
    }
    TAILQ_INSERT_TAIL(&heir->task->parked, heir, link);
    scheduler_offer(heir->task);
}

void scheduler_wait_turn(Worker *worker)
{
    take_permit(worker);
    worker->waiting = true;
    TAILQ_INSERT_TAIL(&worker->task->parked, worker, link);
    scheduler_offer(worker->task);
    while (worker->waiting)
        pthread_cond_wait(&worker->wake, &worker->pool->lock);
}

void scheduler_supervise(Pool *pool)
{
    while (!pool->closing) {
        double now = scheduler_now();
        pool->supervisor_asleep = !next_task(pool, now);
        if (pool->supervisor_asleep) {
            pthread_cond_wait(&pool->supervisor_wake, &pool->lock);
            continue;
        }
        Worker *oldest;
        while ((oldest = TAILQ_FIRST(&pool->holders)) && now > oldest->slice_end + GRACE)
            take_permit(oldest);
        dispatch(pool);
        clock_wait(&pool->supervisor_wake, &pool->lock, SLICE);
    }
}

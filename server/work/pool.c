/* The pool's threads, and the Runner that they give to a task. scheduler.h has the design. */
#include "server/work/pool.h"

#include <stdlib.h>

#include "server/work/clock.h"
#include "server/work/heap.h"
#include "server/work/scheduler.h"

static const double IDLE_SECONDS = 5; /* before a spare thread ends */
enum { STACK_BYTES = 8 << 20 };

static _Thread_local Worker *self;

static bool keep_going(void *context)
{
    const Task *task = context;
    /* A library's own threads may ask too; they hold no permit and are never paused. */
    if (self && !self->aside && scheduler_now() >= self->slice_end) {
        pthread_mutex_lock(&self->pool->lock);
        scheduler_wait_turn(self);
        pthread_mutex_unlock(&self->pool->lock);
    }
    return !task_must_stop(task);
}

static void work_through(Spread *spread)
{
    for (size_t i; (i = atomic_fetch_add(&spread->next, 1)) < spread->count;)
        spread->function(spread->argument, i);
}

static void spread_over_pool(void *context, size_t count, RunnerTask *function, void *argument)
{
    Task *task = context;
    Pool *pool = task->pool;
    Spread spread = {.function = function, .argument = argument, .count = count};
    if (!self || count < 2 || pool->threads < 2) {
        work_through(&spread);
        return;
    }
    pthread_mutex_lock(&pool->lock);
    LIST_INSERT_HEAD(&task->spreads, &spread, link);
    scheduler_offer(task);
    pthread_mutex_unlock(&pool->lock);

    work_through(&spread);

    pthread_mutex_lock(&pool->lock);
    LIST_REMOVE(&spread, link);
    if (spread.helpers) {
        spread.waiting_owner = self;
        self->waiting = true;
        scheduler_release(self);
        while (self->waiting)
            pthread_cond_wait(&self->wake, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
}

/* With the lock held, without which the thread can neither work nor end. */
static bool start_thread(Pool *pool, pthread_t *thread, void *(*function)(void *), void *argument)
{
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    bool started = pthread_create(thread, &attributes, function, argument) == 0;
    pthread_attr_destroy(&attributes);
    pool->live_threads += started;
    return started;
}

static void *end_thread(Pool *pool)
{
    pool->live_threads--;
    pthread_cond_broadcast(&pool->emptied);
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

static void *supervisor_main(void *argument)
{
    Pool *pool = argument;
    pthread_mutex_lock(&pool->lock);
    scheduler_supervise(pool);
    return end_thread(pool);
}

static void admit(Task *task)
{
    task->runner = (Runner){keep_going, spread_over_pool, task->pool->threads, task};
    TAILQ_INIT(&task->parked);
    task->pool->tasks++;
    scheduler_admit(task);
}

/* For a task that may have to wait for another. Without one, no more than `threads` ever run. */
static void ensure_supervisor(Pool *pool)
{
    if (pool->tasks > 1 && !pool->supervised)
        pool->supervised = start_thread(pool, &(pthread_t){0}, supervisor_main, pool);
}

static void retire(Task *task)
{
    scheduler_retire(task);
    if (--task->pool->tasks == 0)
        pthread_cond_broadcast(&task->pool->emptied);
}

/* Does what the worker was hired for, without the lock; then returns it to the idle list. */
static void serve(Worker *worker)
{
    Pool *pool = worker->pool;
    Task *task = worker->task;
    Spread *spread = worker->spread;
    pthread_mutex_unlock(&pool->lock);
    detour_end(&worker->detour);
    if (spread)
        work_through(spread);
    else
        task->function(task->argument, &task->runner);
    pthread_mutex_lock(&pool->lock);

    if (spread) {
        pool->helpers--;
        if (--spread->helpers == 0 && spread->waiting_owner)
            scheduler_bequeath(worker, spread->waiting_owner);
    } else {
        retire(task);
        free(task);
    }
    scheduler_rest(worker);
}

static void *worker_main(void *argument)
{
    Worker *worker = self = argument;
    Pool *pool = worker->pool;
    heap_enter_thread();
    pthread_mutex_lock(&pool->lock);
    for (bool wanted = true; worker->task || (wanted && !pool->closing);) {
        if (worker->task)
            serve(worker);
        wanted = worker->task || clock_wait(&worker->wake, &pool->lock, IDLE_SECONDS) ||
                 pool->live_threads <= pool->threads + 1;
    }
    TAILQ_REMOVE(&pool->idle, worker, link);
    pthread_cond_destroy(&worker->wake);
    free(worker);
    heap_leave_thread();
    return end_thread(pool);
}

static Worker *start_worker(Pool *pool)
{
    Worker *worker = calloc(1, sizeof *worker);
    if (!worker)
        return NULL;
    worker->pool = pool;
    clock_condition_init(&worker->wake);
    if (start_thread(pool, &worker->thread, worker_main, worker))
        return worker;
    free(worker);
    return NULL;
}

static Worker *hire(Pool *pool)
{
    Worker *worker = TAILQ_FIRST(&pool->idle);
    if (worker)
        TAILQ_REMOVE(&pool->idle, worker, link);
    else
        worker = start_worker(pool);
    if (worker && self && self->has_permit) /* so the caller's processor stays busy */
        detour_begin(&worker->detour, worker->thread);
    return worker;
}

Pool *pool_create(size_t threads)
{
    Pool *pool = calloc(1, sizeof *pool);
    if (!pool)
        return NULL;
    pool->threads = pool->free_permits = threads ? threads : processor_count();
    pool->hire = hire;
    scheduler_init(pool);
    TAILQ_INIT(&pool->holders);
    TAILQ_INIT(&pool->idle);
    pool->lock = (pthread_mutex_t)PTHREAD_ADAPTIVE_MUTEX_INITIALIZER_NP;
    clock_condition_init(&pool->supervisor_wake);
    clock_condition_init(&pool->emptied);
    return pool;
}

void pool_destroy(Pool *pool)
{
    if (!pool)
        return;
    pthread_mutex_lock(&pool->lock);
    while (pool->tasks)
        pthread_cond_wait(&pool->emptied, &pool->lock);
    pool->closing = true;
    pthread_cond_signal(&pool->supervisor_wake);
    for (Worker *worker = TAILQ_FIRST(&pool->idle); worker; worker = TAILQ_NEXT(worker, link))
        pthread_cond_signal(&worker->wake);
    while (pool->live_threads)
        pthread_cond_wait(&pool->emptied, &pool->lock);
    pthread_mutex_unlock(&pool->lock);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

size_t pool_threads(const Pool *pool)
{
    return pool->threads;
}

static Task *task_create(Task wanted)
{
    Task *task = malloc(sizeof *task);
    if (task)
        *task = wanted;
    return task;
}

bool pool_submit(Pool *pool, Priority priority, Owner *owner, PoolFunction *function,
                 void *argument)
{
    Task *task =
        task_create((Task){pool, priority, owner, .function = function, .argument = argument});
    if (!task)
        return false;
    pthread_mutex_lock(&pool->lock);
    admit(task);
    ensure_supervisor(pool);
    scheduler_offer(task);
    pthread_mutex_unlock(&pool->lock);
    return true;
}

Owner *pool_owner(void)
{
    return self ? self->task->owner : NULL;
}

/* It never counts on a new thread, which the system may refuse. */
bool pool_delegate(PoolFunction *function, void *argument)
{
    if (!self)
        return false;
    Pool *pool = self->pool;
    pthread_mutex_lock(&pool->lock);
    bool has_idler = pool->free_permits && !TAILQ_EMPTY(&pool->idle);
    Task *task =
        has_idler
            ? task_create((Task){pool, PRIORITY_BRIEF, .function = function, .argument = argument})
            : NULL;
    if (task) {
        admit(task);
        scheduler_offer(task);
    }
    pthread_mutex_unlock(&pool->lock);
    return task != NULL;
}

void pool_run(Pool *pool, Priority priority, Owner *owner, PoolFunction *function, void *argument)
{
    Task task = {pool, priority, owner, .started = true};
    Worker worker = {.pool = pool, .task = &task};
    clock_condition_init(&worker.wake);
    pthread_mutex_lock(&pool->lock);
    admit(&task);
    ensure_supervisor(pool);
    scheduler_wait_turn(&worker);
    pthread_mutex_unlock(&pool->lock);

    self = &worker;
    function(argument, &task.runner);
    self = NULL;

    pthread_mutex_lock(&pool->lock);
    retire(&task);
    scheduler_release(&worker);
    pthread_mutex_unlock(&pool->lock);
    pthread_cond_destroy(&worker.wake);
}

void pool_step_aside(void)
{
    if (!self)
        return;
    self->aside = true;
    pthread_mutex_lock(&self->pool->lock);
    scheduler_release(self);
    pthread_mutex_unlock(&self->pool->lock);
}

void pool_step_back(void)
{
    if (!self)
        return;
    self->aside = false;
    pthread_mutex_lock(&self->pool->lock);
    scheduler_wait_turn(self);
    pthread_mutex_unlock(&self->pool->lock);
}

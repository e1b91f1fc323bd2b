#include "server/work/scheduler.h"

#include <stdlib.h>

#include "renderer/base/bytes.h"
#include "server/work/clock.h"

static const double SLICE = 0.008;    /* seconds */
static const double GRACE = 0.012;    /* past its slice, before a holder loses its permit */
static const double PATIENCE = 0.064; /* of processor time, before a low priority gets a slice */
enum { HELPERS_PER_THREAD = 4 };      /* bounds the threads that can be parked inside spreads */
enum { FRESH_TURNS = 4 };

/* The lanes take turns in this order, so staff get at least two turns in five. */
static const Lane lane_order[] = {LANE_FRESH, LANE_STAFF, LANE_FRESH, LANE_STAFF, LANE_STEADY};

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

void scheduler_init(Pool *pool)
{
    for (Level *level = pool->levels; level < pool->levels + PRIORITY_COUNT; level++) {
        for (int lane = 0; lane < LANE_COUNT; lane++)
            TAILQ_INIT(&level->lanes[lane]);
        level->common.turns = FRESH_TURNS;
        TAILQ_INIT(&level->common.queue);
    }
}

static Line *line_of(Task *task)
{
    return task->line ? task->line : &task->pool->levels[task->priority].common;
}

static struct LineList *lane_of(Level *level, const Line *line)
{
    return &level->lanes[client_is_staff(&line->client) ? LANE_STAFF
                         : line->turns < FRESH_TURNS    ? LANE_FRESH
                                                        : LANE_STEADY];
}

static void enqueue(Task *task)
{
    if (task->queued || (task->started && TAILQ_EMPTY(&task->parked) && !spread_to_help(task)))
        return;
    Line *line = line_of(task);
    if (TAILQ_EMPTY(&line->queue))
        TAILQ_INSERT_TAIL(lane_of(&task->pool->levels[task->priority], line), line, link);
    TAILQ_INSERT_TAIL(&line->queue, task, link);
    task->queued = true;
}

/* With a `turn`, its line goes to the back of a lane too. */
static void withdraw(Task *task, bool turn)
{
    Level *level = &task->pool->levels[task->priority];
    Line *line = line_of(task);
    if (!task->queued)
        return;
    task->queued = false;
    TAILQ_REMOVE(&line->queue, task, link);
    if (turn || TAILQ_EMPTY(&line->queue))
        TAILQ_REMOVE(lane_of(level, line), line, link);
    line->turns += turn;
    if (turn && !TAILQ_EMPTY(&line->queue))
        TAILQ_INSERT_TAIL(lane_of(level, line), line, link);
}

/* If memory runs out, the task shares the common line. */
void scheduler_admit(Task *task)
{
    if (!task->owner)
        return;
    const Client *client = &task->owner->client;
    Line *line = LIST_FIRST(&task->pool->lines);
    while (line && (line->priority != task->priority || !client_equals(&line->client, client)))
        line = LIST_NEXT(line, all);
    if (!line && (line = malloc(sizeof *line))) {
        *line = (Line){.client = *client, .priority = task->priority};
        TAILQ_INIT(&line->queue);
        LIST_INSERT_HEAD(&task->pool->lines, line, all);
    }
    if ((task->line = line))
        line->tasks++;
}

void scheduler_retire(Task *task)
{
    withdraw(task, false);
    if (task->line && --task->line->tasks == 0) {
        LIST_REMOVE(task->line, all);
        free(task->line);
    }
}

/* The place in lane_order of the next lane that is not empty, or the length of that order. */
static size_t next_place(const Level *level)
{
    for (size_t i = 0; i < COUNT_OF(lane_order); i++) {
        size_t place = (level->next + i) % COUNT_OF(lane_order);
        if (!TAILQ_EMPTY(&level->lanes[lane_order[place]]))
            return place;
    }
    return COUNT_OF(lane_order);
}

static Level *next_level(Pool *pool, double now)
{
    Level *next = NULL;
    for (Level *level = pool->levels; level < pool->levels + PRIORITY_COUNT; level++) {
        bool overdue = now - level->last_turn >= PATIENCE / (double)pool->threads;
        if ((!next || overdue) && next_place(level) < COUNT_OF(lane_order))
            next = level;
    }
    return next;
}

/* A task that has been told to stop may hold what another waits for, so it need not queue behind
 * its client's others. */
static bool should_hurry(const Task *task)
{
    return (!task->started || !TAILQ_EMPTY(&task->parked)) && task_must_stop(task) &&
           task->hurried <= HELPERS_PER_THREAD * task->pool->threads;
}

static Task *take_next_task(Level *level, double now)
{
    size_t place = next_place(level);
    Line *line = TAILQ_FIRST(&level->lanes[lane_order[place]]);
    Task *task = line->priority == PRIORITY_BRIEF ? NULL : TAILQ_FIRST(&line->queue);
    while (task && !should_hurry(task))
        task = TAILQ_NEXT(task, link);
    if (task)
        task->hurried++;
    else
        task = TAILQ_FIRST(&line->queue);
    level->next = place + 1;
    level->last_turn = now;
    withdraw(task, true);
    return task;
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
    Level *level;
    for (size_t refusals = 0; (level = next_level(pool, now));) {
        if (pool->free_permits == 0 || refusals > pool->tasks)
            break;
        Task *task = take_next_task(level, now);
        refusals += !take_turn(task);
        enqueue(task);
    }
    if (level && pool->supervisor_asleep)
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
        pool->supervisor_asleep = !next_level(pool, now);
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

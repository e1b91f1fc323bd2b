/* The pool's inside: who may run. Only pool.c and scheduler.c include this.
 *
 * A thread computes only while it holds one of `threads` permits. A permit lasts one slice; then,
 * inside Runner.keep_going, its holder parks and its task goes to the back of a queue. So a task
 * can be paused in the middle of a pixel, at the price of a parked thread.
 *
 * Each client has a queue of its own, a Line, and the lines take turns. So a client with 200 tasks
 * gets no more turns than a client with one.
 *
 * A holder that stays away from keep_going (in a library, on a lock that a parked thread holds, on
 * the disk) loses its permit to the supervisor and carries on without one. That is why no kind of
 * blocking can stall the pool.
 *
 * Pool.lock guards every field that is not atomic or constant, and callers of these hold it. */
#pragma once

#include <pthread.h>
#include <sys/queue.h>

#include "server/work/pool.h"
#include "server/work/processors.h"

typedef struct Task Task;
typedef struct Worker Worker;
typedef TAILQ_HEAD(WorkerList, Worker) WorkerList;

/* One call of Runner.spread. It lives on its owner's stack until the last helper has left. */
typedef struct Spread {
    RunnerTask *function;
    void *argument;
    size_t count;
    atomic_size_t next;
    size_t helpers;
    Worker *waiting_owner;
    LIST_ENTRY(Spread) link;
} Spread;

/* One client's tasks of one priority. It lasts as long as there are any. */
typedef struct Line {
    Client client;
    Priority priority;
    size_t tasks, turns;
    TAILQ_HEAD(, Task) queue;
    TAILQ_ENTRY(Line) link; /* in its lane, while its queue is not empty */
    LIST_ENTRY(Line) all;
} Line;

/* A line is fresh for its first few turns, which are enough for a preview. */
typedef enum { LANE_FRESH, LANE_STAFF, LANE_STEADY, LANE_COUNT } Lane;

/* All that waits at one priority. */
typedef struct {
    TAILQ_HEAD(LineList, Line) lanes[LANE_COUNT];
    size_t next; /* a place in the order of lanes */
    Line common; /* for tasks without a line */
    double last_turn;
} Level;

struct Task {
    Pool *pool;
    Priority priority;
    Owner *owner; /* these two may be NULL */
    Line *line;
    unsigned hurried; /* turns that it took out of order, in order to stop */
    bool started, queued;
    PoolFunction *function;
    void *argument;
    Runner runner;
    WorkerList parked;
    LIST_HEAD(, Spread) spreads;
    TAILQ_ENTRY(Task) link;
};

/* Only while the task's function has yet to return. Needs no lock. */
static inline bool task_must_stop(const Task *task)
{
    return task->owner && atomic_load_explicit(&task->owner->stop, memory_order_relaxed);
}

struct Worker {
    Pool *pool;
    Task *task;     /* NULL while idle */
    Spread *spread; /* what it helps with; NULL if it runs the task's own function */
    bool has_permit;
    bool waiting;     /* for a permit, which it may lose again before it wakes */
    bool aside;       /* read and written by its own thread alone */
    double slice_end; /* changes only while its thread waits */
    pthread_t thread;
    Detour detour; /* begun by whoever hires it, ended by itself */
    pthread_cond_t wake;
    TAILQ_ENTRY(Worker) link; /* in at most one of: holders, idle, its task's parked */
};

struct Pool {
    pthread_mutex_t lock;
    size_t threads, free_permits;
    size_t tasks, helpers, live_threads;
    Level levels[PRIORITY_COUNT];
    LIST_HEAD(, Line) lines;
    WorkerList holders, idle;
    /* Finds or starts a thread that has nothing to do; NULL if there is none to be had. */
    Worker *(*hire)(Pool *pool);
    bool supervised, supervisor_asleep, closing;
    pthread_cond_t supervisor_wake, emptied;
};

/* A cheap clock, good to a few milliseconds. Needs no lock. */
double scheduler_now(void);

void scheduler_init(Pool *pool);
/* Around the life of a task. */
void scheduler_admit(Task *task);
void scheduler_retire(Task *task);

/* Queues the task if it could use another permit, and hands out those that are free. */
void scheduler_offer(Task *task);
/* Gives up the worker's permit, if it has one, to whoever is next. */
void scheduler_release(Worker *worker);
/* The same for a worker that has finished, which may be hired again at once. */
void scheduler_rest(Worker *worker);
/* Gives it to `heir` instead, which is waiting and in no list. */
void scheduler_bequeath(Worker *worker, Worker *heir);
/* Gives up any permit and waits for the task's next turn. */
void scheduler_wait_turn(Worker *worker);
/* The supervisor's loop; returns when the pool closes. */
void scheduler_supervise(Pool *pool);

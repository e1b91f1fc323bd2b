/* No test here measures time: each would hang, or count wrongly, if the pool broke its promise. */
#include "server/work/pool.h"

#include <pthread.h>
#include <sched.h>
#include <unistd.h>

#include "tests/support/suite.h"

enum { ITEMS = 1000 };

typedef struct {
    const Runner *runner;
    atomic_int visits[ITEMS];
} Visits;

static void visit(void *argument, size_t index)
{
    Visits *visits = argument;
    runner_keep_going(visits->runner);
    visits->visits[index]++;
}

static void visit_all(void *argument, size_t index)
{
    (void)index;
    runner_spread(((Visits *)argument)->runner, ITEMS, visit, argument);
}

static void visit_all_seven_times(void *argument, const Runner *runner)
{
    ((Visits *)argument)->runner = runner;
    runner_spread(runner, 7, visit_all, argument);
}

START_TEST(nested_spreads_of_many_tasks_visit_each_index_once)
{
    static Visits tasks[20];
    Pool *pool = pool_create((size_t)_i);
    for (int i = 0; i < 20; i++)
        ck_assert(pool_submit(pool, i % PRIORITY_COUNT, NULL, visit_all_seven_times, &tasks[i]));
    pool_destroy(pool);
    int wrong = 0;
    for (int i = 0; i < 20 * ITEMS; i++)
        wrong += tasks[i / ITEMS].visits[i % ITEMS] != 7;
    ck_assert_int_eq(wrong, 0);
}

static void meet(void *arrived, size_t index)
{
    (void)index;
    ++*(atomic_int *)arrived;
    while (*(atomic_int *)arrived < 5)
        sched_yield();
}

static void spread_five(void *arrived, const Runner *runner)
{
    ck_assert_uint_eq(runner_threads(runner), 5);
    runner_spread(runner, 5, meet, arrived);
}

START_TEST(a_lone_task_gets_every_thread_at_once)
{
    atomic_int arrived = 0;
    Pool *pool = pool_create(5);
    pool_run(pool, PRIORITY_REQUEST, NULL, spread_five, &arrived);
    pool_destroy(pool);
    ck_assert_int_eq(arrived, 5);
}

static void meet_and_look_around(void *arrived, size_t index)
{
    meet(arrived, index);
    cpu_set_t own, process;
    ck_assert(sched_getaffinity(0, sizeof own, &own) == 0 &&
              sched_getaffinity(getpid(), sizeof process, &process) == 0);
    ck_assert(CPU_EQUAL(&own, &process));
}

static void spread_five_often(void *unused, const Runner *runner)
{
    (void)unused;
    for (int round = 0; round < 10; round++) {
        atomic_int arrived = 0;
        runner_spread(runner, 5, meet_and_look_around, &arrived);
    }
}

START_TEST(a_helper_at_work_may_use_every_processor)
{
    Pool *pool = pool_create(5);
    pool_run(pool, PRIORITY_REQUEST, NULL, spread_five_often, NULL);
    pool_destroy(pool);
}

typedef struct {
    size_t size;
    useconds_t stay;
    atomic_int inside, most;
} Crowd;

static void join_crowd(void *argument, size_t index)
{
    (void)index;
    Crowd *crowd = argument;
    int inside = ++crowd->inside;
    for (int most = crowd->most; inside > most;)
        atomic_compare_exchange_weak(&crowd->most, &most, inside);
    usleep(crowd->stay);
    crowd->inside--;
}

static void spread_crowd(void *crowd, const Runner *runner)
{
    runner_spread(runner, ((Crowd *)crowd)->size, join_crowd, crowd);
}

START_TEST(a_lone_task_gets_no_more_threads_than_the_pool_has)
{
    Crowd crowd = {.size = 300, .stay = 100};
    Pool *pool = pool_create(3);
    pool_run(pool, PRIORITY_REQUEST, NULL, spread_crowd, &crowd);
    pool_destroy(pool);
    ck_assert_int_le(crowd.most, 3);
}

static void spin(void *started, const Runner *runner)
{
    ++*(atomic_int *)started;
    while (runner_keep_going(runner)) {
    }
}

static void set_flag(void *flag, const Runner *runner)
{
    (void)runner;
    *(atomic_bool *)flag = true;
}

static void delegate_then_spread(void *crowd, const Runner *runner)
{
    static atomic_bool done;
    atomic_int arrived = 0;
    runner_spread(runner, 5, meet, &arrived);
    while (!pool_delegate(set_flag, &done))
        sched_yield();
    while (!done)
        sched_yield();
    spread_crowd(crowd, runner);
}

/* Each stays long enough for a supervisor to hand its permit to one more thread. */
START_TEST(delegating_lets_no_more_threads_run)
{
    Crowd crowd = {.size = 10, .stay = 60000};
    Pool *pool = pool_create(5);
    pool_run(pool, PRIORITY_REQUEST, NULL, delegate_then_spread, &crowd);
    pool_destroy(pool);
    ck_assert_int_le(crowd.most, 5);
}

/* Endless work of each priority, against a newcomer of each. */
START_TEST(endless_work_of_any_priority_starves_nothing)
{
    Owner owner = {0};
    atomic_int started = 0;
    Pool *pool = pool_create(1);
    for (int i = 0; i < 3; i++)
        ck_assert(pool_submit(pool, _i / PRIORITY_COUNT, &owner, spin, &started));
    while (started < 3)
        usleep(1000);
    pool_run(pool, _i % PRIORITY_COUNT, NULL, set_flag, &owner.stop);
    pool_destroy(pool);
    ck_assert(owner.stop);
}

typedef struct {
    pthread_mutex_t lock;
    atomic_bool held, contested, done;
} Inversion;

static void hold_lock(void *argument, const Runner *runner)
{
    Inversion *inversion = argument;
    pthread_mutex_lock(&inversion->lock);
    inversion->held = true;
    while (!inversion->contested)
        runner_keep_going(runner);
    pthread_mutex_unlock(&inversion->lock);
}

static void want_lock(void *argument, const Runner *runner)
{
    (void)runner;
    Inversion *inversion = argument;
    inversion->contested = true;
    pthread_mutex_lock(&inversion->lock);
    inversion->done = true;
    pthread_mutex_unlock(&inversion->lock);
}

START_TEST(waiting_for_a_lock_that_a_paused_task_holds_is_no_deadlock)
{
    Inversion inversion = {.lock = PTHREAD_MUTEX_INITIALIZER};
    Pool *pool = pool_create(1);
    ck_assert(pool_submit(pool, PRIORITY_JOB, NULL, hold_lock, &inversion));
    while (!inversion.held)
        usleep(1000);
    pool_run(pool, PRIORITY_REQUEST, NULL, want_lock, &inversion);
    pool_destroy(pool);
    ck_assert(inversion.done);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, nested_spreads_of_many_tasks_visit_each_index_once, 1, 6);
    tcase_add_test(tests, a_lone_task_gets_every_thread_at_once);
    tcase_add_test(tests, a_helper_at_work_may_use_every_processor);
    tcase_add_test(tests, a_lone_task_gets_no_more_threads_than_the_pool_has);
    tcase_add_test(tests, delegating_lets_no_more_threads_run);
    tcase_add_loop_test(tests, endless_work_of_any_priority_starves_nothing, 0,
                        PRIORITY_COUNT * PRIORITY_COUNT);
    tcase_add_test(tests, waiting_for_a_lock_that_a_paused_task_holds_is_no_deadlock);
}

/* The order of turns, on a pool whose threads are only names: nothing here runs or waits. */
#include "server/work/scheduler.h"

#include "tests/support/suite.h"

static Pool *pool;
static Task tasks[4];
static Worker workers[4];

static void set_up(void)
{
    pool = pool_create(1);
    pool->free_permits = 0;
}

static void tear_down(void)
{
    pool_destroy(pool);
}

static void park(int index, Priority priority)
{
    Task *task = &tasks[index];
    bool is_new = !task->pool;
    *task = (Task){pool, priority, task->owner, task->line, .started = true};
    if (is_new)
        scheduler_admit(task);
    workers[index] =
        (Worker){.pool = pool, .task = &tasks[index], .wake = PTHREAD_COND_INITIALIZER};
    TAILQ_INIT(&tasks[index].parked);
    TAILQ_INSERT_TAIL(&tasks[index].parked, &workers[index], link);
    scheduler_offer(&tasks[index]);
}

/* Gives out the one permit as if only `overdue` had waited long, and takes it back. */
static int next_turn(int overdue)
{
    for (int priority = 0; priority < PRIORITY_COUNT; priority++)
        pool->levels[priority].last_turn = scheduler_now() + (priority == overdue ? -1e6 : 1e6);
    pool->free_permits = 1;
    scheduler_release(&(Worker){.pool = pool});
    Worker *holder = TAILQ_FIRST(&pool->holders);
    ck_assert_ptr_nonnull(holder);
    ck_assert_ptr_null(TAILQ_NEXT(holder, link));
    TAILQ_INIT(&pool->holders);
    return (int)(holder - workers);
}

START_TEST(look_ups_go_first_then_requests_in_order_then_jobs)
{
    park(0, PRIORITY_JOB);
    park(1, PRIORITY_REQUEST);
    park(2, PRIORITY_REQUEST);
    park(3, PRIORITY_BRIEF);
    ck_assert_int_eq(next_turn(-1), 3);
    ck_assert_int_eq(next_turn(-1), 1);
    park(1, PRIORITY_REQUEST);
    ck_assert_int_eq(next_turn(-1), 2);
    ck_assert_int_eq(next_turn(-1), 1);
    ck_assert_int_eq(next_turn(-1), 0);
}

START_TEST(a_job_that_has_waited_long_goes_before_a_request)
{
    park(0, PRIORITY_REQUEST);
    park(1, PRIORITY_JOB);
    ck_assert_int_eq(next_turn(PRIORITY_JOB), 1);
    ck_assert_int_eq(next_turn(PRIORITY_JOB), 0);
}

/* Task 0 is `lone`'s, and the other three are one client's. Gives task 0's part of 300 turns. */
static int turns_beside_three(Client lone)
{
    Owner one = {.client = lone}, other = {.client = {"192.0.2.2"}};
    int turns = 0;
    for (int i = 0; i < 4; i++) {
        tasks[i].owner = i == 0 ? &one : &other;
        park(i, PRIORITY_REQUEST);
    }
    for (int turn = -20; turn < 300; turn++) { /* the first are those of a newcomer */
        int holder = next_turn(-1);
        turns += turn >= 0 && holder == 0;
        park(holder, PRIORITY_REQUEST);
    }
    for (int i = 0; i < 4; i++)
        scheduler_retire(&tasks[i]);
    return turns;
}

START_TEST(a_client_with_one_task_gets_as_many_turns_as_one_with_three)
{
    ck_assert_int_eq(turns_beside_three((Client){"192.0.2.1"}), 150);
}

START_TEST(staff_get_two_turns_for_each_of_the_others)
{
    ck_assert_int_eq(turns_beside_three((Client){STAFF_NAME}), 200);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, look_ups_go_first_then_requests_in_order_then_jobs);
    tcase_add_test(tests, a_client_with_one_task_gets_as_many_turns_as_one_with_three);
    tcase_add_test(tests, staff_get_two_turns_for_each_of_the_others);
    tcase_add_test(tests, a_job_that_has_waited_long_goes_before_a_request);
}

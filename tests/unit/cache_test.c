/* The memory cache, stored entries, shared flights and the memory budget. */
#include "server/work/cache.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/work/budget.h"
#include "server/work/flights.h"
#include "server/work/pool.h"
#include "tests/support/suite.h"

static Digest key_of(int number)
{
    return digest_of((Bytes){(const uint8_t *)&number, sizeof number});
}

/* Every byte of its file is the low byte of `number`. */
static Result *result_of(int number, size_t size)
{
    Digest key = key_of(number);
    Result *result = result_create(&key);
    memset(buffer_extend(&result->file, size), number, size);
    result->etag = digest_of(buffer_bytes(&result->file));
    return result;
}

static void put(Cache *cache, int number, size_t size)
{
    Result *result = result_of(number, size);
    cache_put(cache, result);
    result_release(result);
}

/* The first byte of what the name finds, or -1. */
static int look_up(Cache *cache, int number)
{
    Digest key = key_of(number);
    Result *result = cache_get(cache, &key);
    int byte = result ? result->file.data[0] : -1;
    result_release(result);
    return byte;
}

START_TEST(the_least_recently_used_image_goes_first)
{
    Cache *cache = cache_create(35000);
    for (int i = 1; i <= 3; i++)
        put(cache, i, 10000);
    ck_assert_int_eq(look_up(cache, 1), 1);
    put(cache, 4, 10000);
    put(cache, 5, 40000); /* too large, so it must not push the others out */
    const int expected[] = {-1, 1, -1, 3, 4, -1};
    for (int i = 1; i <= 5; i++)
        ck_assert_int_eq(look_up(cache, i), expected[i]);
    ck_assert_uint_eq(cache_usage(cache).images, 3);
    cache_destroy(cache);
}

START_TEST(an_alias_finds_its_image_for_as_long_as_that_stays)
{
    Cache *cache = cache_create(15000);
    Digest alias = key_of(9), key = key_of(1);
    put(cache, 1, 10000);
    cache_alias(cache, &alias, &key);
    ck_assert_int_eq(look_up(cache, 9), 1);
    Result *held = cache_get(cache, &key);
    put(cache, 2, 10000);
    ck_assert_int_eq(look_up(cache, 9), -1);
    ck_assert_int_eq(held->file.data[9999], 1);
    result_release(held);
    cache_destroy(cache);
}

static void churn(void *cache, size_t index)
{
    unsigned seed = (unsigned)index;
    int faults = 0;
    for (int i = 0; i < 2000; i++) {
        int number = rand_r(&seed) % 50, found = look_up(cache, number);
        if (found < 0 || i % 7 == 0)
            put(cache, number, 1 + (size_t)rand_r(&seed) % 5000);
        faults += (found >= 0 && found != number) || cache_usage(cache).bytes > 40000;
    }
    ck_assert_int_eq(faults, 0);
}

static void churn_on_all_threads(void *cache, const Runner *runner)
{
    runner_spread(runner, 8, churn, cache);
}

START_TEST(random_use_from_many_threads_stays_within_the_bound)
{
    Cache *cache = cache_create(40000);
    Pool *pool = pool_create(4);
    pool_run(pool, PRIORITY_REQUEST, NULL, churn_on_all_threads, cache);
    pool_destroy(pool);
    cache_destroy(cache);
}

START_TEST(any_damage_to_a_stored_entry_is_noticed)
{
    Result *result = result_of(7, 40);
    result->warnings = strdup("[]");
    Buffer entry = {0};
    ck_assert(result_pack(result, &entry));
    Result *copy = result_unpack(&result->key, buffer_bytes(&entry));
    ck_assert_str_eq(copy->etag.hex, result->etag.hex);
    ck_assert_str_eq(copy->warnings, "[]");
    ck_assert_mem_eq(copy->file.data, result->file.data, 40);
    ck_assert_ptr_null(result_unpack(&result->etag, buffer_bytes(&entry)));
    for (size_t i = 0; i < entry.size; i++) {
        ck_assert_ptr_null(result_unpack(&result->key, (Bytes){entry.data, i}));
        entry.data[i] ^= 1;
        ck_assert_ptr_null(result_unpack(&result->key, buffer_bytes(&entry)));
        entry.data[i] ^= 1;
    }
    result_release(copy);
    result_release(result);
    buffer_free(&entry);
}

static Flights flights;
static atomic_int takeoffs;
static atomic_bool may_land;

typedef struct {
    atomic_bool leave, done;
    atomic_int asked; /* whether to go on; a follower is asked only once it has joined */
    bool shared;
    ErrorKind failure;
} Passenger;

static bool passenger_stays(void *context)
{
    Passenger *passenger = context;
    passenger->asked++;
    return !passenger->leave;
}

static Result *fly(void *context, const Runner *runner, Error *error)
{
    (void)context;
    takeoffs++;
    for (bool last = false; runner_keep_going(runner); last = may_land, usleep(200))
        if (last)
            return result_of(1, 10);
    error_stopped(error);
    return NULL;
}

static void travel(void *argument, const Runner *unused)
{
    (void)unused;
    Passenger *passenger = argument;
    Digest key = key_of(1);
    Error error;
    Runner runner = {.keep_going = passenger_stays, .context = passenger};
    Result *result = flights_share(&flights, &key, fly, NULL, &runner, &passenger->shared, &error);
    passenger->failure = result ? ERROR_NONE : error.kind;
    result_release(result);
    passenger->done = true;
}

static Pool *board(Passenger *passengers, int count)
{
    Pool *pool = pool_create(1);
    flights_init(&flights);
    for (int i = 0; i < count; i++) {
        ck_assert(pool_submit(pool, PRIORITY_REQUEST, NULL, travel, &passengers[i]));
        while (!passengers[i].asked)
            usleep(200);
    }
    return pool;
}

START_TEST(a_flight_goes_on_for_those_who_stay)
{
    Passenger passengers[4] = {0};
    Pool *pool = board(passengers, 4);
    passengers[0].leave = passengers[1].leave = true;
    while (!passengers[1].done)
        usleep(200);
    may_land = true;
    pool_destroy(pool);
    ck_assert_int_eq(takeoffs, 1);
    ck_assert_int_eq(passengers[1].failure, ERROR_STOPPED);
    for (int i = 2; i < 4; i++)
        ck_assert(passengers[i].shared && passengers[i].failure == ERROR_NONE);
}

START_TEST(a_flight_stops_when_all_have_left)
{
    Passenger passengers[3] = {0};
    Pool *pool = board(passengers, 3);
    for (int i = 0; i < 3; i++)
        passengers[i].leave = true;
    pool_destroy(pool);
    ck_assert_int_eq(passengers[0].failure, ERROR_STOPPED);
    ck_assert_int_eq(takeoffs, 1);
}

static void borrow_40(void *budget, const Runner *runner)
{
    Error error;
    ck_assert(budget_take(budget, 40, runner, &error));
    ck_assert_uint_le(budget_taken(budget), 80);
    usleep(500);
    budget_return(budget, 40);
}

START_TEST(the_budget_makes_work_wait_and_refuses_what_can_never_fit)
{
    Budget budget;
    Error error;
    budget_init(&budget, 100, "memory");
    Pool *pool = pool_create(5);
    for (int i = 0; i < 30; i++)
        ck_assert(pool_submit(pool, PRIORITY_REQUEST, NULL, borrow_40, &budget));
    pool_destroy(pool);
    ck_assert(!budget_take(&budget, 101, NULL, &error) && error.kind == ERROR_LIMIT);
    ck_assert(budget_take(&budget, 100, NULL, &error));
    Passenger gone = {.leave = true};
    Runner runner = {.keep_going = passenger_stays, .context = &gone};
    ck_assert(!budget_take(&budget, 1, &runner, &error) && error.kind == ERROR_STOPPED);
    budget_return(&budget, 100);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_test(tests, the_least_recently_used_image_goes_first);
    tcase_add_test(tests, an_alias_finds_its_image_for_as_long_as_that_stays);
    tcase_add_test(tests, random_use_from_many_threads_stays_within_the_bound);
    tcase_add_test(tests, any_damage_to_a_stored_entry_is_noticed);
    tcase_add_test(tests, a_flight_goes_on_for_those_who_stay);
    tcase_add_test(tests, a_flight_stops_when_all_have_left);
    tcase_add_test(tests, the_budget_makes_work_wait_and_refuses_what_can_never_fit);
}

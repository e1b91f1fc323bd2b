/* Files, assignments, attempts and the cache: each test runs on SQLite and on Redis. */
#include <sqlite3.h>
#include <string.h>

#include "server/grading/gradebook.h"
#include "server/store/backend.h"
#include "server/store/redis_link.h"
#include "tests/unit/store_fixture.h"

static Error error;
static Buffer got;
static uint8_t block[300000];

START_TEST(a_file_is_named_by_its_content_and_survives_a_crash)
{
    Store *store = open_store(_i);
    Digest name, binary;
    SUCCEEDS(store_file_put(store, SHELF_ASSETS, &anyone, bytes_of_string("abc"), &name, &error));
    SUCCEEDS(store_file_put(store, SHELF_ASSETS, &anyone, bytes_of_string("abc"), &name, &error));
    SUCCEEDS(store_file_put(store, SHELF_SCENES, &anyone, (Bytes){(uint8_t *)"a\0\r\n\xff", 5},
                            &binary, &error));
    ck_assert_str_eq(name.hex, "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
    store = reopen(store, _i);
    SUCCEEDS(store_file_get(store, SHELF_ASSETS, &name, &got, &error));
    assert_holds(&got, "abc");
    FAILS(store_file_get(store, SHELF_SCENES, &name, &got, &error), ERROR_NOT_FOUND);
    SUCCEEDS(store_file_get(store, SHELF_SCENES, &binary, &got, &error));
    ck_assert(got.size == 5 && memcmp(got.data, "a\0\r\n\xff", 5) == 0);
    store_close(store);
}

START_TEST(a_full_store_refuses_new_files_and_keeps_the_old)
{
    Store *store = open_store(_i);
    Digest names[4];
    for (int i = 0; i < 4; i++) {
        block[0] = (uint8_t)i;
        bool ok = store_file_put(store, SHELF_ASSETS, &anyone, (Bytes){block, sizeof block},
                                 &names[i], &error);
        ck_assert_int_eq(ok, i < 3);
    }
    ck_assert_int_eq(error.kind, ERROR_FULL);
    FAILS(store_file_get(store, SHELF_ASSETS, &names[3], &got, &error), ERROR_NOT_FOUND);
    block[0] = 0;
    SUCCEEDS(store_file_put(store, SHELF_ASSETS, &anyone, (Bytes){block, sizeof block}, &names[0],
                            &error));
    SUCCEEDS(store_file_get(store, SHELF_ASSETS, &names[2], &got, &error));
    ck_assert(got.size == sizeof block && got.data[0] == 2);
    Attempt attempt = {.student = "s001", .result = {block, sizeof block}};
    SUCCEEDS(store_assignment_put(store, "hw", attempt.result, NULL, &attempt.version, &(bool){0},
                                  &error));
    SUCCEEDS(store_attempt_add(store, "hw", &attempt, NULL, &error));
    store_close(store);
}

static const char odd_name[] = "hw 1'; DROP TABLE logs; %s\r\n";

static size_t put_assignment(Store *store, const char *document, bool is_new)
{
    size_t version;
    bool created;
    SUCCEEDS(store_assignment_put(store, odd_name, bytes_of_string(document), NULL, &version,
                                  &created, &error));
    ck_assert_int_eq(created, is_new);
    return version;
}

START_TEST(an_assignment_keeps_every_version)
{
    Store *store = open_store(_i);
    size_t version = 0;
    FAILS(store_assignment_get(store, odd_name, &version, &got, &error), ERROR_NOT_FOUND);
    FAILS(store_assignment_delete(store, odd_name, NULL, &error), ERROR_NOT_FOUND);
    ck_assert_uint_eq(put_assignment(store, "one", true), 1);
    ck_assert_uint_eq(put_assignment(store, "one", false), 1);
    ck_assert_uint_eq(put_assignment(store, "two", false), 2);
    SUCCEEDS(store_assignment_get(store, odd_name, &version, &got, &error));
    assert_holds(&got, "two");
    ck_assert_uint_eq(version, 2);

    SUCCEEDS(store_assignment_delete(store, odd_name, NULL, &error));
    FAILS(store_assignment_get(store, odd_name, &(size_t){0}, &got, &error), ERROR_NOT_FOUND);
    FAILS(store_assignment_get(store, odd_name, &(size_t){9}, &got, &error), ERROR_NOT_FOUND);
    SUCCEEDS(store_assignment_get(store, odd_name, &(size_t){1}, &got, &error));
    assert_holds(&got, "one");
    ck_assert_uint_gt(put_assignment(store, "one", true), 2);
    store_close(store);
}

enum { WRITERS = 4, ATTEMPTS_EACH = 40 };

static void *add_attempts(void *store)
{
    for (size_t i = 1; i <= ATTEMPTS_EACH; i++) {
        Error own;
        Attempt attempt = {.version = i, .student = "\xe5\xad\xa6 s001", .result = {block, i}};
        ck_assert_msg(store_attempt_add(store, "hw", &attempt, NULL, &own), "%s", own.detail);
    }
    return NULL;
}

static bool count_attempt(void *count, const Attempt *attempt, Error *unused)
{
    (void)unused;
    ck_assert_uint_eq(attempt->number, ++*(size_t *)count);
    ck_assert_uint_eq(attempt->result.size, attempt->version);
    ck_assert_str_eq(attempt->student, "\xe5\xad\xa6 s001");
    ck_assert_int_gt(attempt->time, 1700000000);
    return true;
}

static size_t count_attempts(Store *store, const char *assignment)
{
    size_t count = 0;
    SUCCEEDS(store_attempt_each(store, assignment, count_attempt, &count, &error));
    return count;
}

START_TEST(a_damaged_attempt_is_an_error_that_names_it)
{
    /* A time of 2^62 seconds has no calendar year. */
    static const char entry[] = "\0\0\0\0\0\0\0\x40\1\0\0\0\0\0\0\0s001\0{}";
    const size_t sizes[] = {sizeof entry - 1, sizeof entry - 2, 18, 3};
    Store *store = open_store(_i);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        char log[] = "attempts/a";
        log[9] = (char)('a' + i);
        SUCCEEDS(store->logs->append(store, log, (Bytes){(const uint8_t *)entry, sizes[i]}, NO_STUB,
                                     &(size_t){0}, &error));
        FAILS(gradebook_list(store, log + 9, NULL, &error), ERROR_SYSTEM);
        ck_assert_ptr_nonnull(strstr(error.detail, "attempt 1 "));
    }
    store_close(store);
}

START_TEST(attempts_from_many_threads_are_all_kept_in_order)
{
    Store *store = open_store(_i);
    pthread_t writers[WRITERS];
    for (int i = 0; i < WRITERS; i++)
        pthread_create(&writers[i], NULL, add_attempts, store);
    for (int i = 0; i < WRITERS; i++)
        pthread_join(writers[i], NULL);
    store = reopen(store, _i);
    ck_assert_uint_eq(count_attempts(store, "hw"), WRITERS * ATTEMPTS_EACH);
    ck_assert_uint_eq(count_attempts(store, "other"), 0);
    store_close(store);
}

static bool is_cached(Store *store, int number)
{
    Digest key = digest_of((Bytes){block, (size_t)number});
    bool found = store_cache_get(store, &key, CACHE_NEEDED, SIZE_MAX, &got, &(size_t){0}, &error);
    ck_assert(found ? got.size == sizeof block : error.kind == ERROR_NOT_FOUND);
    buffer_free(&got);
    return found;
}

static void cache(Store *store, int number)
{
    Digest key = digest_of((Bytes){block, (size_t)number});
    while (!store_cache_put(store, &key, (Bytes){block, sizeof block}, CACHE_OPTIONAL, &error)) {
        ck_assert_msg(error.kind == ERROR_UNAVAILABLE, "%s", error.detail); /* a slow moment */
        await_store(store);
    }
}

START_TEST(the_cache_drops_the_least_recently_used_to_stay_in_bounds)
{
    Store *store = open_store(_i);
    for (int i = 0; i < 6; i++)
        cache(store, 1 + i / 2);
    ck_assert(is_cached(store, 1));
    cache(store, 4);
    ck_assert(is_cached(store, 1) && !is_cached(store, 2) && is_cached(store, 3) &&
              is_cached(store, 4));
    StoreUsage usage = await_store(store);
    ck_assert(usage.cache_bytes >= 3 * sizeof block && usage.cache_bytes <= settings.cache_bytes);
    ck_assert_uint_lt(usage.data_bytes, sizeof block);
    store_close(store);
}

START_TEST(images_in_redis_expire_and_give_back_their_room)
{
    settings.cache_seconds = 0.01;
    Store *store = open_store(ON_REDIS);
    cache(store, 1);
    usleep(30000);
    ck_assert(!is_cached(store, 1));
    cache(store, 2);
    ck_assert_uint_eq(await_store(store).cache_bytes, sizeof block + RECORD_BYTES / 2);
    store_close(store);
}

START_TEST(a_store_from_a_newer_release_is_refused)
{
    store_close(open_store(_i));
    if (_i == ON_SQLITE) {
        sqlite3 *database;
        ck_assert(chdir(folder) == 0 && sqlite3_open("candela.db", &database) == SQLITE_OK);
        sqlite3_exec(database, "PRAGMA user_version = 3", NULL, NULL, NULL);
        sqlite3_close(database);
    } else {
        RedisLink link = {.address = {"127.0.0.1", "", "p@ss/word", redis_port, 3}};
        redis_link_init(&link);
        redis_reply_free(redis_eval(&link, &error, "redis.call('SET', 'candela:version', 3)", ""));
        redis_link_close(&link);
    }
    FAILS(try_open(_i, &error), ERROR_SYSTEM);
    ck_assert_ptr_nonnull(strstr(error.detail, "version 3"));
}

START_TEST(redis_is_unavailable_while_away_and_then_comes_back)
{
    Store *store = open_store(ON_REDIS);
    Digest name;
    SUCCEEDS(store_file_put(store, SHELF_SCENES, &anyone, bytes_of_string("{}"), &name, &error));
    redis_kill();
    FAILS(store_file_get(store, SHELF_SCENES, &name, &got, &error), ERROR_UNAVAILABLE);
    redis_start();
    ck_assert(await_store(store).durable);
    SUCCEEDS(store_file_get(store, SHELF_SCENES, &name, &got, &error));
    assert_holds(&got, "{}");
    store_close(store);
}

START_TEST(a_copy_adds_what_is_missing_and_overwrites_nothing)
{
    Store *from = open_store(_i), *to = open_store(1 - _i);
    size_t added;
    put_assignment(from, "one", true);
    add_attempts(from);
    SUCCEEDS(store_copy(from, to, &added, &error));
    ck_assert_uint_eq(added, 1 + ATTEMPTS_EACH);
    put_assignment(from, "two", false);
    SUCCEEDS(store_copy(from, to, &added, &error));
    ck_assert_uint_eq(added, 1);
    ck_assert_uint_eq(count_attempts(to, "hw"), ATTEMPTS_EACH);

    put_assignment(from, "mine", false);
    put_assignment(to, "theirs", false);
    FAILS(store_copy(from, to, &added, &error), ERROR_INVALID);
    SUCCEEDS(store_assignment_get(to, odd_name, &(size_t){0}, &got, &error));
    assert_holds(&got, "theirs");
    store_close(from);
    store_close(to);
}

static const LogMethods *plain_logs;
static size_t receipts_given;

static Receipt receipt_of(size_t number)
{
    Digest digest = digest_of((Bytes){(const uint8_t *)&number, sizeof number});
    return (Receipt){digest, digest};
}

static size_t add_with_receipt(Store *store, size_t number)
{
    Receipt receipt = receipt_of(number);
    Attempt attempt = {.student = "s001", .result = bytes_of_string("{}")};
    SUCCEEDS(store_attempt_add(store, "hw", &attempt, &receipt, &error));
    return attempt.number;
}

static bool names_after_an_attempt(Store *store, const char *prefix, Buffer *names, Error *failure)
{
    add_with_receipt(store, ++receipts_given);
    return plain_logs->names(store, prefix, names, failure);
}

START_TEST(a_copy_of_a_busy_store_has_the_receipts_of_just_its_attempts)
{
    Store *from = open_store(_i), *to = open_store(1 - _i);
    LogMethods busy = *(plain_logs = from->logs);
    busy.names = names_after_an_attempt;
    from->logs = &busy;
    SUCCEEDS(store_copy(from, to, &(size_t){0}, &error));
    size_t copied = 0;
    SUCCEEDS(to->logs->read(to, "attempts/hw", 1, 0, NULL, &copied, &error));
    ck_assert(copied > 0 && copied < receipts_given);
    for (size_t number = 1; number <= receipts_given; number++)
        ck_assert_uint_eq(add_with_receipt(to, number), number <= copied ? 0 : number);
    store_close(from);
    store_close(to);
}

START_TEST(redis_urls_are_read_or_refused)
{
    RedisAddress address;
    SUCCEEDS(redis_address_parse("redis://cache/", &address, &error));
    ck_assert(strcmp(address.host, "cache") == 0 && address.port == 6379 && address.database == 0);
    SUCCEEDS(redis_address_parse("redis://node:a:b@c%20@[::1]:7000/12", &address, &error));
    ck_assert(strcmp(address.user, "node") == 0 && strcmp(address.password, "a:b@c ") == 0);
    ck_assert(strcmp(address.host, "::1") == 0 && address.port == 7000 && address.database == 12);
    const char *bad[] = {"",
                         "cache:6379",
                         "redis://",
                         "rediss://cache",
                         "redis://:secret@cache:x",
                         "redis://cache:70000",
                         "redis://[::1",
                         "redis://cache/1/2"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        FAILS(redis_address_parse(bad[i], &address, &error), ERROR_INVALID);
        ck_assert_ptr_null(strstr(error.detail, "secret"));
    }
}

void suite_add_tests(TCase *tests)
{
    const TTest *on_both[] = {
        a_file_is_named_by_its_content_and_survives_a_crash,
        a_full_store_refuses_new_files_and_keeps_the_old,
        an_assignment_keeps_every_version,
        a_damaged_attempt_is_an_error_that_names_it,
        attempts_from_many_threads_are_all_kept_in_order,
        the_cache_drops_the_least_recently_used_to_stay_in_bounds,
        a_store_from_a_newer_release_is_refused,
        a_copy_adds_what_is_missing_and_overwrites_nothing,
        a_copy_of_a_busy_store_has_the_receipts_of_just_its_attempts,
        NULL,
    };
    tcase_add_checked_fixture(tests, make_folder, remove_folder);
    for (const TTest **test = on_both; *test; test++)
        tcase_add_loop_test(tests, *test, 0, STORE_KINDS);
    tcase_add_test(tests, images_in_redis_expire_and_give_back_their_room);
    tcase_add_test(tests, redis_is_unavailable_while_away_and_then_comes_back);
    tcase_add_test(tests, redis_urls_are_read_or_refused);
}

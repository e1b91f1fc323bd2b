/* Jobs and claims: each test runs on SQLite and on Redis. */
#include "tests/unit/store_fixture.h"

static Error error;
static Buffer got;
static const JobId first = {"11111111111111111111111111111111"},
                   second = {"00000000000000000000000000000002"};

static bool add(Store *store, const JobId *id, Bytes order, size_t runs, size_t most)
{
    NewJob job = {*id, anyone, .order = order, .runs = runs};
    return store_job_add(store, &job, most, &error);
}

static Store *open_with_job(int kind, size_t runs)
{
    Store *store = open_store(kind);
    SUCCEEDS(add(store, &first, bytes_of_string("order"), runs, STORE_NO_LIMIT));
    return store;
}

static Claim claim_expecting(Store *store, const JobId *job, size_t run, size_t attempt)
{
    Claim claim;
    SUCCEEDS(store_claim_next(store, &anyone, &claim, &error));
    ck_assert_str_eq(claim.job.hex, job->hex);
    ck_assert_uint_eq(claim.run, run);
    ck_assert_uint_eq(claim.attempt, attempt);
    return claim;
}

/* Redis waits longer if no node has spoken to it for a while, as may happen on a loaded machine. */
static Claim claim_after_lapse(Store *store, size_t attempt)
{
    Claim claim;
    while (!store_claim_next(store, &anyone, &claim, &error))
        ck_assert_int_eq(error.kind, ERROR_NOT_FOUND);
    ck_assert_uint_eq(claim.attempt, attempt);
    return claim;
}

static void assert_nothing_to_claim(Store *store)
{
    FAILS(store_claim_next(store, &anyone, &(Claim){0}, &error), ERROR_NOT_FOUND);
}

static void assert_status(Store *store, JobState state, size_t runs_done)
{
    JobStatus status;
    SUCCEEDS(store_job_status(store, &first, &status, &error));
    ck_assert_int_eq(status.state, state);
    ck_assert_uint_eq(status.runs_done, runs_done);
}

static bool deliver(Store *store, const Claim *claim, const char *part)
{
    bool complete;
    SUCCEEDS(store_claim_deliver(store, claim, bytes_of_string(part), &complete, &error));
    return complete;
}

START_TEST(a_job_goes_from_order_to_outcome)
{
    Store *store = reopen(open_with_job(_i, 2), _i);
    assert_status(store, JOB_QUEUED, 0);
    ck_assert_uint_eq(await_store(store).unfinished_jobs, 1);
    SUCCEEDS(store_job_read(store, &first, JOB_SLOT_ORDER, &got, &error));
    assert_holds(&got, "order");

    Claim a = claim_expecting(store, &first, 0, 1), b = claim_expecting(store, &first, 1, 1);
    assert_nothing_to_claim(store);
    ck_assert(b.runs == 2 && !deliver(store, &b, "b") && !deliver(store, &b, "b"));
    assert_status(store, JOB_RUNNING, 1);
    ck_assert(deliver(store, &a, "a"));
    SUCCEEDS(store_job_read(store, &first, 1, &got, &error));
    assert_holds(&got, "b");

    SUCCEEDS(store_job_end(store, &first, JOB_DONE, bytes_of_string("image"), &error));
    SUCCEEDS(store_job_end(store, &first, JOB_FAILED, bytes_of_string("too late"), &error));
    store = reopen(store, _i);
    assert_status(store, JOB_DONE, 2);
    SUCCEEDS(store_job_read(store, &first, JOB_SLOT_OUTCOME, &got, &error));
    assert_holds(&got, "image");
    FAILS(store_job_read(store, &first, 1, &got, &error), ERROR_NOT_FOUND);
    ck_assert_uint_eq(await_store(store).unfinished_jobs, 0);
    store_close(store);
}

START_TEST(a_cancelled_job_is_unwanted_and_the_next_one_starts)
{
    Store *store = open_with_job(_i, 5);
    SUCCEEDS(add(store, &second, bytes_of_string("next"), 1, STORE_NO_LIMIT));
    Claim claim = claim_expecting(store, &first, 0, 1);
    bool wanted;
    ck_assert(store_claim_renew(store, &claim, &wanted, &error) && wanted);
    SUCCEEDS(store_job_end(store, &first, JOB_CANCELLED, bytes_of_string(""), &error));
    ck_assert(store_claim_renew(store, &claim, &wanted, &error) && !wanted);
    ck_assert(!deliver(store, &claim, "late"));
    assert_status(store, JOB_CANCELLED, 0);
    claim_expecting(store, &second, 0, 1);
    store_close(store);
}

START_TEST(a_lapsed_claim_counts_as_an_attempt_and_a_released_one_does_not)
{
    settings.claim_seconds = 0.01;
    Store *store = open_with_job(_i, 1);
    Claim claim = claim_expecting(store, &first, 0, 1);
    SUCCEEDS(store_claim_release(store, &claim, &error));
    claim_expecting(store, &first, 0, 1);
    usleep(30000);
    claim = claim_after_lapse(store, 2);

    ck_assert(deliver(store, &claim, "the last part, whose holder dies before joining"));
    usleep(30000);
    claim = claim_after_lapse(store, 3);
    ck_assert(deliver(store, &claim, "again"));
    store_close(store);
}

START_TEST(a_finished_job_expires_and_gives_back_its_room)
{
    static const uint8_t image[600000];
    settings.job_seconds = 0.01;
    Store *store = open_with_job(_i, 1);
    SUCCEEDS(add(store, &second, bytes_of_string("next"), 1, STORE_NO_LIMIT));
    SUCCEEDS(store_job_end(store, &second, JOB_DONE, (Bytes){image, sizeof image}, &error));
    FAILS(store_job_end(store, &first, JOB_DONE, (Bytes){image, sizeof image}, &error), ERROR_FULL);
    usleep(30000);
    FAILS(store_job_status(store, &second, &(JobStatus){0}, &error), ERROR_NOT_FOUND);
    SUCCEEDS(store_tidy(store, &(size_t){0}, &error));
    assert_status(store, JOB_QUEUED, 0);
    SUCCEEDS(store_job_end(store, &first, JOB_DONE, (Bytes){image, sizeof image}, &error));
    store_close(store);
}

START_TEST(jobs_and_their_parts_stay_within_the_limits)
{
    static const uint8_t zeros[600000];
    Bytes part = {zeros, sizeof zeros};
    bool complete;
    Store *store = open_with_job(_i, 2);
    FAILS(add(store, &second, bytes_of_string("next"), 1, 1), ERROR_LIMIT);
    Claim one = claim_expecting(store, &first, 0, 1), two = claim_expecting(store, &first, 1, 1);
    SUCCEEDS(store_claim_deliver(store, &one, part, &complete, &error));
    SUCCEEDS(store_claim_deliver(store, &one, part, &complete, &error));
    FAILS(store_claim_deliver(store, &two, part, &complete, &error), ERROR_FULL);
    assert_status(store, JOB_RUNNING, 1);
    SUCCEEDS(store_job_end(store, &first, JOB_FAILED, bytes_of_string("full"), &error));
    SUCCEEDS(add(store, &second, part, 1, 1));
    store_close(store);
}

START_TEST(a_second_process_in_the_folder_leaves_live_claims_alone)
{
    Store *store = open_with_job(ON_SQLITE, 1);
    claim_expecting(store, &first, 0, 1);
    Store *other = open_store(ON_SQLITE);
    assert_nothing_to_claim(other);
    store_close(other);
    store = reopen(store, ON_SQLITE);
    claim_expecting(store, &first, 0, 2);
    store_close(store);
}

START_TEST(a_copy_carries_finished_and_unfinished_jobs)
{
    Store *from = open_with_job(_i, 3), *to = open_store(1 - _i);
    SUCCEEDS(add(from, &second, bytes_of_string("next"), 1, STORE_NO_LIMIT));
    SUCCEEDS(store_job_end(from, &second, JOB_DONE, bytes_of_string("image"), &error));
    size_t added;
    ck_assert(store_copy(from, to, &added, &error) && added == 2);
    ck_assert(store_copy(from, to, &added, &error) && added == 0);
    SUCCEEDS(store_job_read(to, &second, JOB_SLOT_OUTCOME, &got, &error));
    assert_holds(&got, "image");
    ck_assert_uint_eq(claim_expecting(to, &first, 0, 1).runs, 3);
    store_close(from);
    store_close(to);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_folder, remove_folder);
    tcase_add_loop_test(tests, a_job_goes_from_order_to_outcome, 0, STORE_KINDS);
    tcase_add_loop_test(tests, a_cancelled_job_is_unwanted_and_the_next_one_starts, 0, STORE_KINDS);
    tcase_add_loop_test(tests, a_lapsed_claim_counts_as_an_attempt_and_a_released_one_does_not, 0,
                        STORE_KINDS);
    tcase_add_loop_test(tests, a_finished_job_expires_and_gives_back_its_room, 0, STORE_KINDS);
    tcase_add_loop_test(tests, jobs_and_their_parts_stay_within_the_limits, 0, STORE_KINDS);
    tcase_add_test(tests, a_second_process_in_the_folder_leaves_live_claims_alone);
    tcase_add_loop_test(tests, a_copy_carries_finished_and_unfinished_jobs, 0, STORE_KINDS);
}

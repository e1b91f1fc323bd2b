/* The rule by which clients share a limit, under random claims. */
#include "server/work/budget.h"

#include <stdio.h>

#include "tests/support/dice.h"
#include "tests/support/suite.h"

enum { MOST = 1600, MARGIN = MOST / BUDGET_PER_MARGIN, CLIENTS = 5, OWNERS = 60, STAFF = 0 };

static Budget budget;
static Owner owners[OWNERS]; /* each is of client `index % CLIENTS` */
static size_t amounts[OWNERS];

static void set_up(void)
{
    budget_init(&budget, MOST, "memory");
    for (int i = 0; i < OWNERS; i++)
        snprintf(owners[i].client.name, CLIENT_SIZE,
                 i % CLIENTS == STAFF ? STAFF_NAME : "192.0.2.%d", i % CLIENTS);
}

static void leave(int index)
{
    budget_release(&budget, &owners[index], 0);
    amounts[index] = 0;
    owners[index].ousted = NULL;
    owners[index].stop = false;
}

static void tear_down(void)
{
    for (int i = 0; i < OWNERS; i++)
        leave(i);
    ck_assert(budget_taken(&budget) == 0 && budget.leaving == 0 && budget.account_count == 0);
}

static size_t held_by(int client)
{
    size_t sum = 0;
    for (int i = client; i < OWNERS; i += CLIENTS)
        sum += amounts[i];
    return sum;
}

static size_t held_by_all(void)
{
    size_t sum = 0;
    for (int client = 0; client < CLIENTS; client++)
        sum += held_by(client);
    return sum;
}

static void send_away_ousted(bool had_too_much[CLIENTS], int claimant)
{
    for (int i = 0; i < OWNERS; i++) {
        if (!owners[i].ousted)
            continue;
        int client = i % CLIENTS;
        ck_assert(owners[i].stop && client != STAFF && client != claimant);
        ck_assert(claimant == STAFF || had_too_much[client]);
        leave(i);
    }
}

START_TEST(the_bound_holds_and_a_share_is_always_to_be_had)
{
    size_t refusals = 0;
    for (int step = 0; step < 20000; step++) {
        int index = (int)dice_between(0, OWNERS - 0.01), client = index % CLIENTS;
        if (amounts[index]) {
            leave(index);
            continue;
        }
        size_t amount = (size_t)dice_between(1, 200), wanted = held_by(client) + amount;
        bool has_too_much[CLIENTS];
        for (int other = 0; other < CLIENTS; other++)
            has_too_much[other] = held_by(other) > MOST / CLIENTS;
        bool is_owed = held_by_all() + amount <= MOST ||
                       (client == STAFF ? wanted <= MOST / 2
                                        : wanted <= MOST / CLIENTS && !has_too_much[STAFF]);
        bool is_granted = budget_seize(&budget, &owners[index], amount);
        ck_assert(is_granted || !is_owed);
        refusals += !is_granted;
        amounts[index] = is_granted ? amount : 0;
        send_away_ousted(has_too_much, client);
        ck_assert(budget_taken(&budget) == held_by_all() && held_by_all() <= MOST + MARGIN);
    }
    ck_assert_uint_gt(refusals, 1000);
}

START_TEST(a_client_alone_has_the_whole_limit_and_none_of_the_margin)
{
    ck_assert(budget_seize(&budget, &owners[1], MOST));
    ck_assert(!budget_seize(&budget, &owners[1 + CLIENTS], 1));
    ck_assert(budget_seize(&budget, &owners[2], MARGIN));
    ck_assert_ptr_null(owners[1].ousted);
    ck_assert(budget_seize(&budget, &owners[3], 1));
    ck_assert(owners[1].ousted && !owners[2].ousted);
}

START_TEST(what_cannot_be_taken_back_leaves_half_of_the_margin_to_the_next_client)
{
    const Client anyone = {"192.0.2.1"};
    Standing s = {.most = 1000, .margin = 128, .total = 1000};
    for (size_t half = 64; half >= 2; half /= 2) {
        for (s.held = 0; standing_admits(s, &anyone, 1); s.held++)
            s.total++;
        ck_assert_uint_eq(s.held, half);
    }
    s.held = 500;
    ck_assert(standing_admits(s, &(Client){STAFF_NAME}, 1));
    s.held = 501;
    ck_assert(!standing_admits(s, &(Client){STAFF_NAME}, 1));
}

void suite_add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, tear_down);
    tcase_add_test(tests, the_bound_holds_and_a_share_is_always_to_be_had);
    tcase_add_test(tests, a_client_alone_has_the_whole_limit_and_none_of_the_margin);
    tcase_add_test(tests, what_cannot_be_taken_back_leaves_half_of_the_margin_to_the_next_client);
}

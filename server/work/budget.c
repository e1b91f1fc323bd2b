#include "server/work/budget.h"

#include <malloc.h>
#include <stdint.h>
#include <stdlib.h>

#include "server/work/clock.h"
#include "server/work/pool.h"

enum { WORTH_TRIMMING = 256 << 20 };
static const double PATIENCE = 1; /* seconds; most work ends by itself in that time */

/* What one owner holds. */
typedef struct Holding {
    Owner *owner; /* NULL for work that belongs to no client */
    size_t amount;
    bool ousted;
    LIST_ENTRY(Holding) link;
} Holding;

/* What one client holds. */
typedef struct Account {
    Client client;
    size_t held, leaving;
    size_t bids;                   /* that point to it */
    LIST_HEAD(, Holding) holdings; /* newest first */
    LIST_ENTRY(Account) link;
} Account;

/* One call that wants to take something. */
typedef struct Bid {
    Budget *budget;
    Owner *owner;
    size_t amount;
    Account *account; /* NULL if memory ran out */
    LIST_ENTRY(Bid) link;
} Bid;

void budget_init(Budget *budget, size_t most, const char *name)
{
    *budget = (Budget){.lock = PTHREAD_MUTEX_INITIALIZER, .name = name, .most = most};
    clock_condition_init(&budget->returned);
}

static const Client *client_of(const Owner *owner)
{
    static const Client nobody;
    return owner ? &owner->client : &nobody;
}

static Account *find_account(const Budget *budget, const Owner *owner)
{
    Account *account = LIST_FIRST(&budget->accounts);
    while (account && !client_equals(&account->client, client_of(owner)))
        account = LIST_NEXT(account, link);
    return account;
}

static Holding *find_holding(const Account *account, const Owner *owner)
{
    Holding *holding = account ? LIST_FIRST(&account->holdings) : NULL;
    while (holding && holding->owner != owner)
        holding = LIST_NEXT(holding, link);
    return holding;
}

static void close_if_unused(Budget *budget, Account *account)
{
    if (!account || account->bids || !LIST_EMPTY(&account->holdings))
        return;
    LIST_REMOVE(account, link);
    budget->account_count--;
    free(account);
}

/* Takes the lock, which bid_end gives up. */
static Bid bid_begin(Budget *budget, Owner *owner, size_t amount)
{
    pthread_mutex_lock(&budget->lock);
    Account *account = find_account(budget, owner);
    if (!account && (account = calloc(1, sizeof *account))) {
        account->client = *client_of(owner);
        LIST_INSERT_HEAD(&budget->accounts, account, link);
        budget->account_count++;
    }
    if (account)
        account->bids++;
    return (Bid){budget, owner, amount, .account = account};
}

static void bid_end(const Bid *bid)
{
    if (bid->account)
        bid->account->bids--;
    close_if_unused(bid->budget, bid->account);
    pthread_mutex_unlock(&bid->budget->lock);
}

/* False if memory runs out. */
static bool grant(const Bid *bid)
{
    Holding *holding = find_holding(bid->account, bid->owner);
    if (!holding) {
        if (!(holding = calloc(1, sizeof *holding)))
            return false;
        holding->owner = bid->owner;
        LIST_INSERT_HEAD(&bid->account->holdings, holding, link);
    }
    size_t leaving = holding->ousted ? bid->amount : 0;
    holding->amount += bid->amount;
    bid->account->held += bid->amount;
    bid->account->leaving += leaving;
    bid->budget->taken += bid->amount;
    bid->budget->leaving += leaving;
    return true;
}

static size_t held_by_owner(const Bid *bid)
{
    const Holding *holding = find_holding(bid->account, bid->owner);
    return holding ? holding->amount : 0;
}

static Standing standing_of(const Bid *bid)
{
    const Budget *budget = bid->budget;
    return (Standing){budget->most, budget->most / BUDGET_PER_MARGIN, budget->taken,
                      bid->account->held};
}

static bool fits(const Bid *bid)
{
    return bid->budget->taken + bid->amount <= bid->budget->most;
}

static size_t equal_share(const Budget *budget)
{
    return budget->most / budget->account_count;
}

static bool is_within_share(const Bid *bid)
{
    size_t wanted = bid->account->held + bid->amount;
    if (!client_is_staff(&bid->account->client))
        return wanted <= equal_share(bid->budget);
    Standing before = standing_of(bid);
    before.held -= held_by_owner(bid);
    return standing_owes_staff(before) && wanted <= bid->budget->most;
}

/* The client that holds most, of those that this bid may take from. */
static Account *find_richest(const Bid *bid)
{
    Account *richest = NULL;
    size_t most = client_is_staff(&bid->account->client) ? 0 : equal_share(bid->budget);
    for (Account *each = LIST_FIRST(&bid->budget->accounts); each; each = LIST_NEXT(each, link)) {
        if (each->held - each->leaving > most && each != bid->account &&
            !client_is_staff(&each->client)) {
            richest = each;
            most = each->held - each->leaving;
        }
    }
    return richest;
}

/* The largest holding goes, and of equal ones the newest, which has least work to lose. */
static bool oust_one(Budget *budget, Account *account)
{
    Holding *largest = NULL;
    for (Holding *each = LIST_FIRST(&account->holdings); each; each = LIST_NEXT(each, link))
        if (each->owner && !each->ousted && (!largest || each->amount > largest->amount))
            largest = each;
    if (!largest)
        return false;
    largest->ousted = true;
    largest->owner->ousted = budget->name;
    largest->owner->stop = true;
    account->leaving += largest->amount;
    budget->leaving += largest->amount;
    return true;
}

/* Returns whether the bid will fit once ousted work has left. */
static bool make_room(const Bid *bid)
{
    Budget *budget = bid->budget;
    while (budget->taken - budget->leaving + bid->amount > budget->most) {
        Account *richest = find_richest(bid);
        if (!richest || !oust_one(budget, richest))
            return false;
    }
    return true;
}

/* Staff first, then those within their share, then whoever holds least. */
static size_t rank_of(const Bid *bid)
{
    return !is_within_share(bid)                    ? 2 + bid->account->held
           : client_is_staff(&bid->account->client) ? 0
                                                    : 1;
}

/* Without this, a client with many waiting would win every race for what comes free. */
static bool is_due(const Bid *bid)
{
    if (bid->account->held + bid->amount <= standing_of(bid).margin)
        return true;
    size_t rank = rank_of(bid);
    for (const Bid *each = LIST_FIRST(&bid->budget->waiters); each; each = LIST_NEXT(each, link))
        if (each->account != bid->account && rank_of(each) < rank)
            return false;
    return true;
}

static bool may_take(const Bid *bid)
{
    return (fits(bid) || standing_fits_margin(standing_of(bid), bid->amount)) && is_due(bid);
}

bool budget_allows(const Budget *budget, size_t bytes, Error *error)
{
    return bytes <= budget->most ||
           error_set(error, ERROR_LIMIT, "this needs %zu bytes, and %s has a limit of %zu", bytes,
                     budget->name, budget->most);
}

size_t budget_clamp(const Budget *budget, size_t bytes)
{
    return bytes < budget->most ? bytes : budget->most;
}

/* With the lock. False if the work is stopped first. */
static bool await_turn(Bid *bid, const Runner *runner)
{
    Budget *budget = bid->budget;
    double impatient = clock_now() + PATIENCE;
    bool granted = false;
    LIST_INSERT_HEAD(&budget->waiters, bid, link);
    while (runner_keep_going(runner) && !(granted = may_take(bid))) {
        if (clock_now() >= impatient && is_within_share(bid))
            make_room(bid);
        clock_wait(&budget->returned, &budget->lock, POOL_STOP_CHECK_SECONDS);
    }
    LIST_REMOVE(bid, link);
    return granted;
}

bool budget_take(Budget *budget, size_t bytes, const Runner *runner, Error *error)
{
    if (!budget_allows(budget, bytes, error))
        return false;
    if (bytes == 0)
        return true;
    Bid bid = bid_begin(budget, pool_owner(), bytes);
    bool waits = bid.account && !may_take(&bid);
    if (waits)
        pool_step_aside();
    bool ok = (!waits || await_turn(&bid, runner) || error_stopped(error)) &&
              ((bid.account && grant(&bid)) || error_no_memory(error));
    bid_end(&bid);
    if (waits)
        pool_step_back();
    return ok;
}

bool budget_try(Budget *budget, size_t bytes)
{
    if (bytes == 0)
        return true;
    Bid bid = bid_begin(budget, pool_owner(), bytes);
    bool ok = bid.account && fits(&bid) && is_due(&bid) && grant(&bid);
    bid_end(&bid);
    return ok;
}

bool budget_seize(Budget *budget, Owner *owner, size_t amount)
{
    Bid bid = bid_begin(budget, owner, amount);
    bool ok = bid.account &&
              (may_take(&bid) || budget->taken == held_by_owner(&bid) ||
               (is_within_share(&bid) && make_room(&bid))) &&
              grant(&bid);
    bid_end(&bid);
    return ok;
}

void budget_impose(Budget *budget, Owner *owner, size_t amount)
{
    Bid bid = bid_begin(budget, owner, amount);
    if (bid.account)
        grant(&bid);
    bid_end(&bid);
}

/* Gives back up to `amount`, but leaves `kept`. */
static void give_back(Budget *budget, Owner *owner, size_t amount, size_t kept)
{
    pthread_mutex_lock(&budget->lock);
    Account *account = find_account(budget, owner);
    Holding *holding = find_holding(account, owner);
    size_t peak = budget->taken > budget->peak ? budget->taken : budget->peak;
    if (holding && holding->amount > kept) {
        amount = amount < holding->amount - kept ? amount : holding->amount - kept;
        size_t leaving = holding->ousted ? amount : 0;
        account->held -= amount;
        account->leaving -= leaving;
        budget->taken -= amount;
        budget->leaving -= leaving;
        if ((holding->amount -= amount) == 0) {
            LIST_REMOVE(holding, link);
            free(holding);
            close_if_unused(budget, account);
        }
        pthread_cond_broadcast(&budget->returned);
    }
    bool burst_is_over = peak - budget->taken >= WORTH_TRIMMING;
    budget->peak = burst_is_over ? 0 : peak;
    pthread_mutex_unlock(&budget->lock);
    if (burst_is_over)
        malloc_trim(0); /* else malloc keeps the most that was ever in use */
}

void budget_return(Budget *budget, size_t bytes)
{
    if (bytes > 0)
        give_back(budget, pool_owner(), bytes, 0);
}

void budget_release(Budget *budget, Owner *owner, size_t kept)
{
    give_back(budget, owner, SIZE_MAX, kept);
}

size_t budget_taken(Budget *budget)
{
    pthread_mutex_lock(&budget->lock);
    size_t taken = budget->taken;
    pthread_mutex_unlock(&budget->lock);
    return taken;
}

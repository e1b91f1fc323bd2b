/* Whoever a request, a job or a stored file belongs to, and the rule by which clients share. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

enum { CLIENT_SIZE = 64 };

/* The name is stored. It is STAFF_NAME; or an address, after API_PREFIX if the API token came with
 * it; or empty, for the server itself and for what was stored before there were clients. */
typedef struct {
    char name[CLIENT_SIZE];
} Client;

#define STAFF_NAME "staff"
#define API_PREFIX "api@"

static inline bool client_equals(const Client *a, const Client *b)
{
    return strcmp(a->name, b->name) == 0;
}

static inline bool client_is_staff(const Client *client)
{
    return strcmp(client->name, STAFF_NAME) == 0;
}

static inline bool client_is_anonymous(const Client *client)
{
    return client->name[0] && !client_is_staff(client) &&
           strncmp(client->name, API_PREFIX, strlen(API_PREFIX)) != 0;
}

/* A limit, and how much of it is in use. */
typedef struct {
    size_t most;
    size_t margin; /* on top of `most`, for the others when one client has taken all */
    size_t total;  /* held by all clients */
    size_t held;   /* by the client who asks */
} Standing;

/* Past the limit, a client may hold as much as the margin still has free. So each client that is
 * greedy in its turn takes only half of what is left. redis.h has the same rule in Lua. */
static inline bool standing_fits_margin(Standing s, size_t amount)
{
    return s.total > s.held && s.total + s.held + amount <= s.most + s.margin;
}

/* Whatever the others hold, staff may have half of the limit. */
static inline bool standing_owes_staff(Standing s)
{
    return s.held <= s.most / 2;
}

/* For what cannot be taken back once it is given: jobs and stored bytes. */
static inline bool standing_admits(Standing s, const Client *client, size_t amount)
{
    return s.total + amount <= s.most ||
           (amount <= s.most &&
            (client_is_staff(client) ? standing_owes_staff(s) : standing_fits_margin(s, amount)));
}

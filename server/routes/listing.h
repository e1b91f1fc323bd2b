/* What the staff's lists of jobs, scenes and assets share: a filter by client, and pages. */
#pragma once

#include "server/http/route.h"

#define LISTING_QUERY "client", "limit", "offset"

extern const char *const listing_query[], *const client_query[];

typedef struct {
    const char *client; /* NULL for any */
    int limit, to_skip;
    bool has_more;
    json_t *entries;
} Listing;

/* Call listing_end whatever this returns. */
bool listing_begin(Listing *listing, const Request *request, Error *error);
/* Call it once for each candidate, in order. True if that one belongs on the page. */
bool listing_wants(Listing *listing, const Client *client);
/* Takes the reference; NULL is "out of memory". */
bool listing_add(Listing *listing, json_t *entry, Error *error);
/* If `ok`, replies with {name: entries, "more"}. Frees the listing either way. */
bool listing_end(Listing *listing, const char *name, bool ok, Reply *reply, Error *error);

/* For a route that acts on all that one client has. */
bool listing_require_client(const Request *request, Error *error);

/* New values. A client that is not known is null. */
json_t *listing_client(const Client *client);
json_t *listing_time(double seconds);

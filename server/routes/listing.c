#include "server/routes/listing.h"

#include <limits.h>

#include "server/work/clock.h"

enum { USUAL_LIMIT = 1000, MOST_LIMIT = 10000 };

const char *const listing_query[] = {LISTING_QUERY, NULL}, *const client_query[] = {"client", NULL};

bool listing_begin(Listing *listing, const Request *request, Error *error)
{
    *listing = (Listing){request_query(request, "client"), USUAL_LIMIT, .entries = json_array()};
    return (listing->entries || error_no_memory(error)) &&
           request_query_integer(request, "limit", 1, MOST_LIMIT, &listing->limit, error) &&
           request_query_integer(request, "offset", 0, INT_MAX, &listing->to_skip, error);
}

bool listing_wants(Listing *listing, const Client *client)
{
    if (listing->client && strcmp(listing->client, client->name) != 0)
        return false;
    if (listing->to_skip > 0) {
        listing->to_skip--;
        return false;
    }
    listing->has_more = json_array_size(listing->entries) >= (size_t)listing->limit;
    return !listing->has_more;
}

bool listing_add(Listing *listing, json_t *entry, Error *error)
{
    return json_array_append_new(listing->entries, entry) == 0 || error_no_memory(error);
}

bool listing_end(Listing *listing, const char *name, bool ok, Reply *reply, Error *error)
{
    reply_header(reply, "Cache-Control", "no-store");
    ok = ok &&
         reply_json(reply, 200,
                    json_pack("{sO sb}", name, listing->entries, "more", listing->has_more), error);
    json_decref(listing->entries);
    return ok;
}

/* An empty name, as from a script's unset variable, would mean all that an older release stored. */
bool listing_require_client(const Request *request, Error *error)
{
    const char *client = request_query(request, "client");
    return (client && client[0]) ||
           error_set(error, ERROR_SYNTAX, "say whose to remove, as in %s?client=192.0.2.7",
                     request->path);
}

json_t *listing_client(const Client *client)
{
    return client->name[0] ? json_string(client->name) : json_null();
}

json_t *listing_time(double seconds)
{
    char text[CLOCK_TEXT_SIZE];
    return clock_write((time_t)seconds, text) ? json_string(text) : json_null();
}

/* Who may ask for what. Pure functions of the policy and a request's headers. */
#pragma once

#include "server/http/address.h"
#include "server/http/route.h"

typedef struct {
    const char *const *items;
    size_t count;
} Names;

typedef struct {
    bool loopback;        /* the server listens on this machine alone */
    Names hosts, origins; /* --allow-host and --cors-origin; each may be a list with commas */
    Names embedders;      /* --embed-origin, likewise */
    Networks proxies;     /* --trusted-proxy */
    const char *admin_token;
    const char *api_token; /* NULL for none */
} AccessPolicy;

/* Each is NULL if the request lacks it. */
typedef struct {
    const char *host, *origin, *authorization, *fetch_site, *fetch_destination, *referrer;
} Credentials;

/* Each of these fills the reply if it refuses. */

/* Keeps web pages from driving the server. `cors` says that the origin is a named, foreign one. */
bool access_check_caller(const AccessPolicy *policy, const Credentials *caller, const char *path,
                         bool *cors, Reply *reply);
bool access_check_token(const AccessPolicy *policy, const Credentials *caller, Access access,
                        bool *staff, Reply *reply);
/* Whose request it is. Everyone has the same API token, so its bearers are told apart by address.
 */
Client access_client(const AccessPolicy *policy, const Credentials *caller, const Address *address,
                     bool staff);
/* For a reply that is sent before the Origin has been read: a value for
 * Access-Control-Allow-Origin that suits every allowed site, or "" if there is none. */
void access_any_origin(const AccessPolicy *policy, char *origin, size_t size);
/* Appends the sites that may show a figure in a frame, each after a space. */
void access_write_embedders(const AccessPolicy *policy, Buffer *text);
/* False, with the first one in `error`, if a name is not an origin such as https://example.edu. */
bool access_check_origins(Names names, Error *error);
/* The 401 itself, for a handler whose needs depend on what was sent. */
void access_refuse(Reply *reply, Access needed);

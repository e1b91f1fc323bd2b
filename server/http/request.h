/* A request as a handler sees it: whole, and owned by the server until the handler returns. */
#pragma once

#include "server/work/service.h"

typedef struct HttpServer HttpServer;

enum { REQUEST_MOST_PARAMETERS = 48, REQUEST_NAME_SIZE = 256 };
enum { SMALL_BODY_BYTES = 64 << 10 }; /* cheap to hold, and to hash on a connection's thread */

typedef struct {
    const Service *service;
    HttpServer *server;
    const char *path;             /* decoded */
    char name[REQUEST_NAME_SIZE]; /* what the route's {placeholder} matched: printable UTF-8 */
    struct {
        const char *key, *value;
    } query[REQUEST_MOST_PARAMETERS];
    size_t query_count;
    /* These headers are "" if there is none. */
    const char *content_type, *idempotency_key, *if_match, *if_none_match;
    Bytes body;
    Client client;
    bool staff;      /* it carries the admin token */
    bool no_cache;   /* Cache-Control: no-cache */
    double queued;   /* seconds that it waited for the pool */
    double deadline; /* by clock_now, when the server gives up on it */
    /* For a handler that streams: how often it has been called before, and a note to itself. */
    size_t round;
    double memo;
} Request;

/* Leaves `key` empty if the request has no Idempotency-Key. Otherwise it names that key, as this
 * client used it on this path. */
bool request_receipt_key(const Request *request, Digest *key, Error *error);

/* Whether If-Match and If-None-Match hold for what has this ETag, which is NULL if nothing exists.
 */
bool request_matches(const Request *request, const Digest *etag);
bool request_matches_none(const Request *request, const Digest *etag);

/* The value, or NULL. */
const char *request_query(const Request *request, const char *key);

/* Each leaves `*value` alone if the key is absent; a bad value is ERROR_SYNTAX, a 400. */
bool request_query_integer(const Request *request, const char *key, int least, int most, int *value,
                           Error *error);
bool request_query_number(const Request *request, const char *key, double least, double most,
                          double *value, Error *error);
bool request_query_flag(const Request *request, const char *key, bool *value, Error *error);
/* Gives an index into `choices`, which ends with NULL. */
bool request_query_choice(const Request *request, const char *key, const char *const *choices,
                          int *value, Error *error);
/* The same for a value from another `place`, such as "form". */
bool request_read_choice(const char *place, const char *key, const char *text,
                         const char *const *choices, int *value, Error *error);
/* Fails for a key that is not among `known`, which ends with NULL. Only "set" and "accept" may
 * be repeated. */
bool request_query_check(const Request *request, const char *const *known, Error *error);

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "server/http/internal.h"

enum {
    MOST_TARGET_BYTES = 8192,
    MOST_DRAINED =
        64 << 20, /* past its limit, a body is read this much further to get the reply heard */
    UNEXPECTED_BODY_BYTES = 4096,
};

/* libmicrohttpd can neither answer a target that fills its buffer nor see past a %00 in one. */
void *intake_check_target(void *unused, const char *target, struct MHD_Connection *handle)
{
    (void)unused;
    Connection *connection = connection_of(handle);
    bool too_long = strlen(target) > MOST_TARGET_BYTES;
    if (!connection || (!too_long && !strstr(target, "%00")))
        return NULL;
    Reply reply = {0};
    if (too_long)
        reply_problem(&reply, MHD_HTTP_URI_TOO_LONG, "a URL may have %d bytes", MOST_TARGET_BYTES);
    else
        reply_problem(&reply, MHD_HTTP_BAD_REQUEST, "a URL may not hold %%00");
    dprintf(
        connection->socket,
        "HTTP/1.1 %u %s\r\nConnection: close\r\nContent-Type: %s\r\nContent-Length: %zu\r\n\r\n%s",
        reply.status, mhd.MHD_get_reason_phrase_for(reply.status), reply.type, reply.body.size,
        reply.body.data ? (char *)reply.body.data : "");
    reply_free(&reply);
    connection_cut(connection);
    return NULL;
}

typedef struct {
    Credentials caller;
    const char *type, *length, *cache_control, *if_none_match, *id;
} Headers;

static enum MHD_Result note_header(void *headers, enum MHD_ValueKind kind, const char *name,
                                   const char *value)
{
    static const struct {
        const char *name;
        size_t offset;
    } wanted[] = {
        {"Host", offsetof(Headers, caller.host)},
        {"Content-Type", offsetof(Headers, type)},
        {"Content-Length", offsetof(Headers, length)},
        {"Origin", offsetof(Headers, caller.origin)},
        {"Authorization", offsetof(Headers, caller.authorization)},
        {"Sec-Fetch-Site", offsetof(Headers, caller.fetch_site)},
        {"Sec-Fetch-Dest", offsetof(Headers, caller.fetch_destination)},
        {"Cache-Control", offsetof(Headers, cache_control)},
        {"If-None-Match", offsetof(Headers, if_none_match)},
        {"X-Request-Id", offsetof(Headers, id)},
    };
    (void)kind;
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        if (strcasecmp(name, wanted[i].name) == 0) {
            *(const char **)((char *)headers + wanted[i].offset) = value;
            break;
        }
    }
    return MHD_YES;
}

static void keep(Buffer *strings, const char *text)
{
    buffer_append(strings, text ? text : "", text ? strlen(text) + 1 : 1);
}

static enum MHD_Result keep_parameter(void *strings, enum MHD_ValueKind kind, const char *key,
                                      const char *value)
{
    (void)kind;
    if (key[0]) {
        keep(strings, key);
        keep(strings, value);
    }
    return MHD_YES;
}

static const char *next_string(const char **at)
{
    const char *string = *at;
    *at += strlen(string) + 1;
    return string;
}

/* The request gets copies, since its handler may outlive the connection. */
static bool copy_strings(Exchange *exchange, const char *path, const Headers *headers)
{
    Buffer *strings = &exchange->strings;
    Request *request = &exchange->request;
    keep(strings, path);
    keep(strings, headers->type);
    mhd.MHD_get_connection_values(exchange->connection->handle, MHD_GET_ARGUMENT_KIND,
                                  keep_parameter, strings);
    if (strings->failed)
        return false;
    const char *at = (char *)strings->data, *end = at + strings->size;
    request->path = next_string(&at);
    request->content_type = next_string(&at);
    for (; at < end && request->query_count < REQUEST_MOST_PARAMETERS; request->query_count++) {
        request->query[request->query_count].key = next_string(&at);
        request->query[request->query_count].value = next_string(&at);
    }
    exchange->has_long_query = at < end;
    return true;
}

static void choose_id(Exchange *exchange, const char *given)
{
    static const char letters[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789._-";
    size_t length = given ? strspn(given, letters) : 0;
    if (length > 0 && length < REQUEST_ID_SIZE && !given[length])
        memcpy(exchange->id, given, length);
    else
        snprintf(exchange->id, sizeof exchange->id, "%s-%" PRIx64, exchange->loop->id_prefix,
                 ++exchange->loop->requests);
}

static void refuse_size(Exchange *exchange)
{
    static const char *const names[] = {[BODY_NONE] = "a route that takes no body",
                                        [BODY_SCENE] = "a scene (--max-scene-bytes)",
                                        [BODY_UPLOAD] = "an upload (--max-asset-bytes)"};
    reply_problem(&exchange->refusal, MHD_HTTP_CONTENT_TOO_LARGE,
                  "the body is larger than the limit of %zu bytes for %s", exchange->body_limit,
                  names[exchange->route->body]);
}

/* Leaves a status in `refusal` unless the request may go on. */
static void judge(Exchange *exchange, const char *method, const Headers *headers)
{
    const HttpServer *server = exchange->loop->server;
    const AccessPolicy *policy = &server->settings.access;
    const Limits *limits = &server->service->limits;
    Request *request = &exchange->request;
    Reply *refusal = &exchange->refusal;
    bool cors;
    if (!access_check_caller(policy, &headers->caller, request->path, &cors, refusal))
        return;
    exchange->origin = cors ? headers->caller.origin : NULL;
    const Route *route = exchange->route = route_find(server->routes, method, request, refusal);
    if (!route ||
        !access_check_token(policy, &headers->caller, route->access, &request->staff, refusal))
        return;
    exchange->body_limit = route->body == BODY_SCENE    ? limits->scene_bytes
                           : route->body == BODY_UPLOAD ? limits->asset_bytes
                                                        : UNEXPECTED_BODY_BYTES;
    Error error;
    if (exchange->loop->drain_end)
        reply_problem(refusal, MHD_HTTP_SERVICE_UNAVAILABLE, "the server is shutting down");
    else if (route->query && exchange->has_long_query)
        reply_problem(refusal, MHD_HTTP_BAD_REQUEST, "a query may have %d parameters",
                      REQUEST_MOST_PARAMETERS);
    else if (route->query && !request_query_check(request, route->query, &error))
        reply_error(refusal, &error);
    else if (exchange->declared > exchange->body_limit)
        refuse_size(exchange);
}

Exchange *intake_begin(Connection *connection, const char *method, const char *path)
{
    Loop *loop = connection->loop;
    Exchange *exchange = calloc(1, sizeof *exchange);
    if (!exchange)
        return NULL;
    Headers headers = {0};
    mhd.MHD_get_connection_values(connection->handle, MHD_HEADER_KIND, note_header, &headers);
    exchange->loop = loop;
    exchange->connection = connection;
    if (!copy_strings(exchange, path, &headers)) {
        buffer_free(&exchange->strings);
        free(exchange);
        return NULL;
    }
    connection->exchange = exchange;
    connection->since = exchange->start = loop->now;
    memcpy(exchange->method, method, strnlen(method, METHOD_SIZE - 1));
    choose_id(exchange, headers.id);
    exchange->declared = headers.length ? strtoull(headers.length, NULL, 10) : 0;
    exchange->if_none_match = headers.if_none_match;
    exchange->request.service = loop->server->service;
    exchange->request.server = loop->server;
    exchange->request.no_cache =
        headers.cache_control && strcasestr(headers.cache_control, "no-cache");
    judge(exchange, method, &headers);
    return exchange;
}

/* A client that is in the middle of sending does not read, so most get their body drained. */
bool intake_refuses_early(const Exchange *exchange)
{
    return exchange->refusal.status &&
           (exchange->declared > exchange->body_limit + MOST_DRAINED ||
            mhd.MHD_lookup_connection_value(exchange->connection->handle, MHD_HEADER_KIND,
                                            "Expect"));
}

bool intake_body(Exchange *exchange, const char *data, size_t size)
{
    Connection *connection = exchange->connection;
    connection->since =
        fmin(exchange->loop->now, connection->since + (double)size / SLOWEST_TRANSFER);
    exchange->received += size;
    if (!exchange->refusal.status && exchange->received > exchange->body_limit)
        refuse_size(exchange);
    if (!exchange->refusal.status)
        transfer_hold_body(exchange, data, size);
    if (exchange->refusal.status)
        transfer_release(exchange);
    return exchange->received <= exchange->body_limit + MOST_DRAINED;
}

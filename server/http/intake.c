#include <inttypes.h>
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
    ORIGIN_SIZE = 300,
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
        reply_problem(&reply, MHD_HTTP_URI_TOO_LONG,
                      "a URL may have %d bytes; POST anything longer, such as a scene, as the body",
                      MOST_TARGET_BYTES);
    else
        reply_problem(&reply, MHD_HTTP_BAD_REQUEST, "a URL may not hold %%00");
    char origin[ORIGIN_SIZE];
    access_any_origin(&connection->loop->server->settings.access, origin, sizeof origin);
    dprintf(connection->socket,
            "HTTP/1.1 %u %s\r\nConnection: close%s%s\r\nContent-Type: %s\r\nContent-Length: "
            "%zu\r\n\r\n%s",
            reply.status, mhd.MHD_get_reason_phrase_for(reply.status),
            origin[0] ? "\r\nAccess-Control-Allow-Origin: " : "", origin, reply.type,
            reply.body.size, reply.body.data ? (char *)reply.body.data : "");
    reply_free(&reply);
    connection_cut(connection);
    return NULL;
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
    keep(strings, headers->key);
    keep(strings, headers->if_match);
    keep(strings, headers->if_none_match);
    mhd.MHD_get_connection_values(exchange->connection->handle, MHD_GET_ARGUMENT_KIND,
                                  keep_parameter, strings);
    if (strings->failed)
        return false;
    const char *at = (char *)strings->data, *end = at + strings->size;
    request->path = next_string(&at);
    request->content_type = next_string(&at);
    request->idempotency_key = next_string(&at);
    request->if_match = next_string(&at);
    request->if_none_match = next_string(&at);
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
                                        [BODY_UPLOAD] = "an upload (--max-asset-bytes)",
                                        [BODY_FORM] = "a form (--max-asset-bytes)"};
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
    if ((exchange->is_malformed = headers->fault)) {
        reply_problem(refusal, MHD_HTTP_BAD_REQUEST, "a request may not have %s", headers->fault);
        return;
    }
    if (!access_check_caller(policy, &headers->caller, request->path, &cors, refusal))
        return;
    exchange->origin = cors ? headers->caller.origin : NULL;
    const Route *route = exchange->route = route_find(server->routes, method, request, refusal);
    if (!route ||
        !access_check_token(policy, &headers->caller, route->access, &request->staff, refusal))
        return;
    exchange->body_limit = route->body == BODY_SCENE  ? limits->scene_bytes
                           : route->body == BODY_NONE ? UNEXPECTED_BODY_BYTES
                                                      : limits->asset_bytes;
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

/* RFC 9112 3.2.2: a target may be a whole URL, whose authority then stands in place of Host. */
static const char *take_authority(const char *target, char host[ORIGIN_SIZE], Headers *headers)
{
    if (strncasecmp(target, "http://", strlen("http://")) != 0 &&
        strncasecmp(target, "https://", strlen("https://")) != 0)
        return target;
    const char *authority = strchr(target, ':') + strlen("://"), *path = strchrnul(authority, '/');
    snprintf(host, ORIGIN_SIZE, "%.*s", (int)(path - authority), authority);
    headers->caller.host = host;
    if (!host[0] || strchr(host, '@'))
        headers->fault = "a URL with a user or without a host";
    return *path ? path : "/";
}

static void identify(Exchange *exchange, const Headers *headers)
{
    const Connection *connection = exchange->connection;
    const AccessPolicy *policy = &exchange->loop->server->settings.access;
    const char *hops = (const char *)headers->forwarded_for.data;
    Client *client = &exchange->request.client;
    if (hops || headers->caller.authorization) {
        Address address = address_behind(&policy->proxies, connection->peer, hops ? hops : "");
        address_write(&address, exchange->address);
        *client = access_client(policy, &headers->caller, &address, exchange->request.staff);
    } else {
        memcpy(exchange->address, connection->address, sizeof exchange->address);
        *client = connection->client;
    }
    exchange->owner.client = *client;
}

Exchange *intake_begin(Connection *connection, const char *method, const char *path)
{
    Loop *loop = connection->loop;
    Exchange *exchange = calloc(1, sizeof *exchange);
    if (!exchange)
        return NULL;
    Headers headers;
    char host[ORIGIN_SIZE];
    headers_read(connection->handle, &headers);
    path = take_authority(path, host, &headers);
    exchange->loop = loop;
    exchange->connection = connection;
    if (!copy_strings(exchange, path, &headers)) {
        buffer_free(&headers.forwarded_for);
        buffer_free(&exchange->strings);
        free(exchange);
        return NULL;
    }
    connection->exchange = exchange;
    connection->since = exchange->start = loop->now;
    memcpy(exchange->method, method, strnlen(method, METHOD_SIZE - 1));
    choose_id(exchange, headers.id);
    exchange->declared = headers.length ? strtoull(headers.length, NULL, 10) : 0;
    exchange->request.service = loop->server->service;
    exchange->request.server = loop->server;
    exchange->request.no_cache =
        headers.cache_control && strcasestr(headers.cache_control, "no-cache");
    judge(exchange, method, &headers);
    identify(exchange, &headers);
    buffer_free(&headers.forwarded_for);
    return exchange;
}

/* A client that is in the middle of sending does not read, so most get their body drained. */
bool intake_refuses_early(const Exchange *exchange)
{
    return exchange->refusal.status &&
           (exchange->is_malformed || exchange->declared > exchange->body_limit + MOST_DRAINED ||
            mhd.MHD_lookup_connection_value(exchange->connection->handle, MHD_HEADER_KIND,
                                            "Expect"));
}

bool intake_body(Exchange *exchange, const char *data, size_t size)
{
    connection_credit(exchange->connection, size);
    exchange->received += size;
    if (!exchange->refusal.status && exchange->received > exchange->body_limit)
        refuse_size(exchange);
    if (!exchange->refusal.status)
        transfer_hold_body(exchange, data, size);
    if (exchange->refusal.status)
        transfer_release(exchange);
    return exchange->received <= exchange->body_limit + MOST_DRAINED;
}

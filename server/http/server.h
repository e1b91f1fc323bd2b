/* The HTTP server. One thread starts, runs and frees it. */
#pragma once

#include "server/http/access.h"

typedef struct {
    const char *listen; /* HOST:PORT; port 0 takes any free one */
    AccessPolicy access;
    size_t most_connections;
    size_t most_waiting;        /* EFFORT_HEAVY requests at once */
    size_t most_transfer_bytes; /* request bodies and replies, all together */
    double request_seconds, header_seconds, drain_seconds;
} HttpSettings;

/* Listens at once. The routes, the service and the settings' strings must outlive the server. */
HttpServer *http_server_start(const HttpSettings *settings, const Route *routes,
                              const Service *service, Error *error);
/* Such as "http://127.0.0.1:8080". */
const char *http_server_url(const HttpServer *server);
const AccessPolicy *http_server_access(const HttpServer *server);
/* Accepts connections until the descriptor `stop` is readable. */
void http_server_run(HttpServer *server, int stop);
/* Stops listening, lets the requests in progress finish, and frees the server. */
void http_server_drain(HttpServer *server);

/* Appends the server's own metrics as Prometheus text. Any thread may call this. */
void http_server_write_metrics(HttpServer *server, Buffer *text);

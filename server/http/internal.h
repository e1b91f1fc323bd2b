/* The server's inside. Only server/http/ includes this.
 *
 * The main thread accepts sockets and deals them to the loops. A loop is a thread with a
 * libmicrohttpd daemon of its own, which it drives from its own epoll set. Everything about a
 * connection happens on that thread, so suspending, resuming and closing need no lock.
 *
 * A request that needs the pool suspends its connection, and the loop watches the socket for the
 * client's leaving. The handler has the Exchange's `request` and `reply` until it posts the
 * Exchange back through the loop's pipe. The loop never waits for it: on a deadline it sets `stop`
 * and answers by itself. An Exchange is freed once both its connection and its handler are done
 * with it. */
#pragma once

#include <netinet/in.h>
#include <sys/queue.h>

#include "server/http/listener.h"
#include "server/http/metrics.h"
#include "server/http/mhd.h"
#include "server/http/server.h"

typedef struct Loop Loop;
typedef struct Exchange Exchange;

typedef struct Connection {
    Loop *loop;
    struct MHD_Connection *handle;
    int socket;
    Address peer;
    /* The same, written out and as a client, since most requests come through no proxy. */
    char address[ADDRESS_TEXT_SIZE];
    Client client;
    Exchange *exchange; /* NULL between requests */
    double since;       /* when it last made real progress */
    double measured;    /* when `delivered` was read */
    uint64_t delivered; /* bytes that the client has acknowledged */
    bool suspended, hung_up, cut;
    LIST_ENTRY(Connection) link;
} Connection;

enum { REQUEST_ID_SIZE = 65, METHOD_SIZE = 12 };

struct Exchange {
    Request request;
    Reply reply;
    Owner owner;

    Loop *loop;
    Connection *connection; /* NULL once that has ended */
    const Route *route;     /* NULL if none matched */
    char method[METHOD_SIZE], id[REQUEST_ID_SIZE], address[ADDRESS_TEXT_SIZE];
    Buffer strings; /* what the request's own point into */
    Buffer body;
    size_t body_limit, declared, received;
    size_t held;        /* bytes in transit that it answers for; see transfer.c */
    Result *sending;    /* the reply's, if that is large */
    bool is_counted;    /* `held` is in HttpServer.transfers, and not in `small_bytes` */
    bool is_malformed;  /* so it is not known where its body ends */
    const char *origin; /* if it is owed CORS headers; lasts as long as `connection` */
    Reply refusal;      /* the loop's own answer; if it has a status, it is the one sent */
    bool has_long_query, dispatched, working, streaming;
    double start, submitted, next_round;
    size_t streamed; /* how much of the stream's current piece has gone */

    /* For the log. */
    unsigned status;
    size_t sent;
    const char *source;
};

struct Loop {
    HttpServer *server;
    pthread_t thread;
    struct MHD_Daemon *daemon;
    int poller, inbox[2];
    atomic_size_t load; /* sockets dealt to it and not closed yet */
    LIST_HEAD(, Connection) connections;
    size_t open, working;              /* connections not cut; handlers on the pool */
    double now, next_sweep, drain_end; /* `drain_end` is 0 until it drains */
    char id_prefix[13];
    uint64_t requests;
    Buffer log;
};

struct HttpServer {
    HttpSettings settings;
    const Route *routes;
    const Service *service;
    Metrics *metrics;
    Listener listener;
    Budget queues[EFFORT_INSTANT], transfers;
    atomic_size_t small_bytes;
    size_t loop_count;
    Loop loops[];
};

/* A client that moves fewer bytes a second than this is in the end cut off. */
#define SLOWEST_TRANSFER 16384.0

/* loop.c. The `post` functions are for other threads. */
bool loop_start(Loop *loop, HttpServer *server, Error *error);
void loop_post_socket(Loop *loop, int socket);
void loop_post_done(Exchange *exchange);
void loop_post_drain(Loop *loop);
/* Waits for it to drain. */
void loop_join(Loop *loop);

/* connection.c */
void connection_notify(void *loop, struct MHD_Connection *handle, void **context,
                       enum MHD_ConnectionNotificationCode code);
Connection *connection_of(struct MHD_Connection *handle);
/* Notes that these bytes have moved. Each makes up for a little of the time without progress. */
void connection_credit(Connection *connection, size_t bytes);
void connection_suspend(Connection *connection);
/* Does nothing unless it is suspended. */
void connection_resume(Connection *connection);
/* Stops its handler, and has libmicrohttpd close it. */
void connection_cut(Connection *connection);
void connection_hear_hang_up(Connection *connection);
/* Acts on whichever of its time limits has passed. */
void connection_sweep(Connection *connection);

/* headers.c. Each is NULL if the request lacks it, and lasts as long as the connection's request.
 */
typedef struct {
    Credentials caller;
    const char *type, *length, *encoding, *cache_control, *if_match, *if_none_match, *id, *key;
    Buffer forwarded_for; /* every X-Forwarded-For, joined; for the caller to free */
    const char *fault;    /* what RFC 9112 forbids in them */
} Headers;

void headers_read(struct MHD_Connection *handle, Headers *headers);

/* body.c: the two usual slips with curl. Call it in place of a handler that takes one file. */
bool body_call_handler(const Route *route, Request *request, Reply *reply, const Runner *runner,
                       Error *error);

/* intake.c: from headers and body to a Request, or to a refusal. */
void *intake_check_target(void *unused, const char *target, struct MHD_Connection *handle);
Exchange *intake_begin(Connection *connection, const char *method, const char *path);
/* Whether a refusal should go out before the body, rather than after it has been drained. */
bool intake_refuses_early(const Exchange *exchange);
/* False if there is too much even to drain. */
bool intake_body(Exchange *exchange, const char *data, size_t size);

/* transfer.c. Both `hold` functions may fill `refusal`. */
void transfer_hold_body(Exchange *exchange, const char *data, size_t size);
/* Releases the body first. */
void transfer_hold_reply(Exchange *exchange);
void transfer_release(Exchange *exchange);
/* Gives up a transfer that has been ousted. */
void transfer_sweep(Exchange *exchange);

/* exchange.c: from a Request to its handler and back. */
enum MHD_Result exchange_step(void *unused, struct MHD_Connection *handle, const char *path,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **context);
void exchange_end(void *unused, struct MHD_Connection *handle, void **context,
                  enum MHD_RequestTerminationCode code);
/* The 429 for a request that has had to make room for another client. */
void exchange_refuse_ousted(const Exchange *exchange, Reply *reply);
/* Calls a streaming handler again. */
void exchange_next_round(Exchange *exchange);
void exchange_handler_returned(Exchange *exchange);

/* response.c */
enum MHD_Result response_send(Exchange *exchange, Reply *reply);

/* access_log.c */
void access_log_append(const Exchange *exchange, double seconds, Buffer *lines);

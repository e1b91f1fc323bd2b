#include <stdlib.h>

#include "server/http/internal.h"
#include "server/work/clock.h"
#include "server/work/log.h"

enum { STATUS_CLIENT_LEFT = 499 /* nginx's, for the log alone */ };
static const double STREAM_ROUND = 0.1; /* seconds between calls of a streaming handler */

void exchange_refuse_ousted(const Exchange *exchange, Reply *reply)
{
    const char *advice = exchange->dispatched ? exchange->route->advice : NULL;
    reply_problem(reply, MHD_HTTP_TOO_MANY_REQUESTS,
                  "this client had more than its share of %s, and another needed the room; try "
                  "again shortly%s%s",
                  exchange->owner.ousted, advice ? "; " : "", advice ? advice : "");
}

static void call_handler(Exchange *exchange, const Runner *runner)
{
    const Route *route = exchange->route;
    Request *request = &exchange->request;
    Error error = {0};
    bool ok = !runner_keep_going(runner) ? error_stopped(&error)
              : route->body == BODY_SCENE || route->body == BODY_UPLOAD
                  ? body_call_handler(route, request, &exchange->reply, runner, &error)
                  : route->handler(request, &exchange->reply, runner, &error);
    if (ok && (exchange->reply.body.failed || exchange->reply.headers.failed))
        ok = error_no_memory(&error);
    if (ok)
        return;
    if (error.kind == ERROR_STOPPED && exchange->owner.ousted)
        exchange_refuse_ousted(exchange, &exchange->reply);
    else
        reply_error(&exchange->reply, &error);
    if (exchange->reply.status >= MHD_HTTP_INTERNAL_SERVER_ERROR && error.kind != ERROR_STOPPED)
        log_message("request %s failed: %s", exchange->id, error.detail);
}

static void work(void *argument, const Runner *runner)
{
    Exchange *exchange = argument;
    exchange->request.queued = clock_now() - exchange->submitted;
    call_handler(exchange, runner);
    budget_release(exchange->request.service->scenes, &exchange->owner, 0);
    loop_post_done(exchange);
}

static bool try_submit(Exchange *exchange)
{
    HttpServer *server = exchange->loop->server;
    Effort effort = exchange->route->effort;
    Priority priority = effort == EFFORT_BRIEF ? PRIORITY_BRIEF : PRIORITY_REQUEST;
    exchange->submitted = clock_now();
    exchange->working =
        budget_seize(&server->queues[effort], &exchange->owner, 1) &&
        pool_submit(server->service->pool, priority, &exchange->owner, work, exchange);
    if (exchange->working)
        exchange->loop->working++;
    else
        budget_release(&server->queues[effort], &exchange->owner, 0);
    return exchange->working;
}

void exchange_next_round(Exchange *exchange)
{
    reply_free(&exchange->reply);
    exchange->streamed = 0;
    exchange->request.round++;
    try_submit(exchange); /* else the next sweep tries again */
}

/* Answers at once, or suspends the connection while the pool works. */
static void dispatch(Exchange *exchange)
{
    const Route *route = exchange->route;
    const HttpSettings *settings = &exchange->loop->server->settings;
    exchange->dispatched = true;
    exchange->request.body =
        exchange->body.data ? buffer_bytes(&exchange->body) : bytes_of_string("");
    exchange->request.deadline = exchange->loop->now + settings->request_seconds;
    if (route->shortcut && route->shortcut(&exchange->request, &exchange->reply))
        return;
    if (route->effort == EFFORT_INSTANT)
        call_handler(exchange, NULL);
    else if (try_submit(exchange))
        connection_suspend(exchange->connection);
    else
        reply_problem(
            &exchange->refusal, MHD_HTTP_TOO_MANY_REQUESTS,
            "%s is full, at its limit of %zu, and this client has its share; try again shortly",
            exchange->loop->server->queues[route->effort].name,
            exchange->loop->server->queues[route->effort].most);
}

enum MHD_Result exchange_step(void *unused, struct MHD_Connection *handle, const char *path,
                              const char *method, const char *version, const char *data,
                              size_t *size, void **context)
{
    (void)unused, (void)version;
    Exchange *exchange = *context;
    Connection *connection = connection_of(handle);
    if (!connection || connection->cut)
        return MHD_NO;
    if (!exchange) {
        if (!(*context = exchange = intake_begin(connection, method, path)))
            return MHD_NO;
        return intake_refuses_early(exchange) ? response_send(exchange, &exchange->refusal)
                                              : MHD_YES;
    }
    if (*size) {
        bool go_on = intake_body(exchange, data, *size);
        *size = 0;
        return go_on ? MHD_YES : MHD_NO;
    }
    if (!exchange->refusal.status && !exchange->dispatched)
        dispatch(exchange);
    if (connection->suspended)
        return MHD_YES;
    if (!exchange->refusal.status)
        transfer_hold_reply(exchange);
    return response_send(exchange,
                         exchange->refusal.status ? &exchange->refusal : &exchange->reply);
}

static void free_if_done(Exchange *exchange)
{
    if (exchange->working || exchange->connection)
        return;
    transfer_release(exchange);
    buffer_free(&exchange->strings);
    reply_free(&exchange->reply);
    reply_free(&exchange->refusal);
    free(exchange);
}

void exchange_handler_returned(Exchange *exchange)
{
    Loop *loop = exchange->loop;
    Reply *reply = &exchange->reply;
    exchange->working = false;
    loop->working--;
    budget_release(&loop->server->queues[exchange->route->effort], &exchange->owner, 0);
    transfer_release(exchange);
    exchange->owner.ousted = NULL; /* it holds nothing now, and may have finished all the same */
    exchange->request.body = bytes_of_string("");
    exchange->next_round = loop->now + STREAM_ROUND;
    if (exchange->streaming && reply->status >= MHD_HTTP_BAD_REQUEST)
        reply_free(reply); /* too late for a status: the stream just ends */
    if (exchange->connection && !(exchange->streaming && reply->more && reply->body.size == 0))
        connection_resume(exchange->connection);
    free_if_done(exchange);
}

void exchange_end(void *unused, struct MHD_Connection *handle, void **context,
                  enum MHD_RequestTerminationCode code)
{
    (void)unused, (void)handle, (void)code;
    Exchange *exchange = *context;
    if (!exchange)
        return;
    Loop *loop = exchange->loop;
    Connection *connection = exchange->connection;
    double now = clock_now();
    if (!exchange->status)
        exchange->status = STATUS_CLIENT_LEFT;
    metrics_count(loop->server->metrics, exchange->route, exchange->status, exchange->source,
                  now - exchange->start);
    access_log_append(exchange, now - exchange->start, &loop->log);
    atomic_store(&exchange->owner.stop, true);
    connection->exchange = NULL;
    connection->since = now;
    exchange->connection = NULL;
    *context = NULL;
    free_if_done(exchange);
}

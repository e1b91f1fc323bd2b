/* The bound on the memory that slow clients can tie up, in request bodies and in replies. Small
 * ones are always let through, so that large transfers cannot keep out a preview.
 *
 * An image counts once, however many it goes to. One of those exchanges pays for it, and when that
 * one ends, another takes over at its next sweep. */
#include <string.h>

#include "server/http/internal.h"

static void refuse(Exchange *exchange)
{
    reply_problem(&exchange->refusal, MHD_HTTP_TOO_MANY_REQUESTS,
                  "transfers in progress fill the limit of %zu bytes (--max-transfer-memory), and "
                  "this client has its share; try again shortly",
                  exchange->loop->server->transfers.most);
}

static bool take(Exchange *exchange, size_t more)
{
    HttpServer *server = exchange->loop->server;
    size_t small = exchange->is_counted ? 0 : exchange->held;
    if (exchange->held + more <= SMALL_BODY_BYTES) {
        server->small_bytes += more;
    } else if (budget_seize(&server->transfers, &exchange->owner, small + more)) {
        server->small_bytes -= small;
        exchange->is_counted = true;
    } else {
        return false;
    }
    exchange->held += more;
    return true;
}

static void impose(Exchange *exchange, size_t size)
{
    budget_impose(&exchange->loop->server->transfers, &exchange->owner, size);
    exchange->held = size;
    exchange->is_counted = true;
}

void transfer_hold_body(Exchange *exchange, const char *data, size_t size)
{
    Error error;
    if (!take(exchange, size)) {
        refuse(exchange);
    } else if (!buffer_append(&exchange->body, data, size)) {
        error_no_memory(&error);
        reply_error(&exchange->refusal, &error);
    }
}

void transfer_hold_reply(Exchange *exchange)
{
    Result *result = exchange->reply.result;
    size_t size = result ? result->file.size : exchange->reply.body.size;
    transfer_release(exchange);
    if (size <= SMALL_BODY_BYTES)
        return;
    exchange->sending = result;
    if ((result && atomic_exchange(&result->is_paid_for, true)) || take(exchange, size))
        return;
    /* A request that has changed something must hear of it. */
    if (!result && (exchange->request.staff || exchange->reply.status > MHD_HTTP_OK)) {
        impose(exchange, size);
        return;
    }
    if (result)
        result->is_paid_for = false;
    exchange->sending = NULL;
    reply_free(&exchange->reply);
    refuse(exchange);
}

void transfer_release(Exchange *exchange)
{
    HttpServer *server = exchange->loop->server;
    if (exchange->is_counted)
        budget_release(&server->transfers, &exchange->owner, 0);
    else if (exchange->held)
        server->small_bytes -= exchange->held;
    if (exchange->sending && exchange->is_counted)
        exchange->sending->is_paid_for = false;
    exchange->held = 0;
    exchange->is_counted = false;
    exchange->sending = NULL;
    buffer_free(&exchange->body);
}

/* A client that has been ousted for an image may have asked for it on many connections. */
static void take_over(Exchange *exchange, Result *result)
{
    if (!result->was_ousted || exchange->request.staff)
        impose(exchange, result->file.size);
    else if (take(exchange, result->file.size))
        result->was_ousted = false;
    if (exchange->is_counted)
        return;
    result->is_paid_for = false;
    connection_cut(exchange->connection);
}

void transfer_sweep(Exchange *exchange)
{
    Result *result = exchange->sending;
    if (result && !exchange->is_counted && !atomic_exchange(&result->is_paid_for, true))
        take_over(exchange, result);
    if (!exchange->owner.ousted || !exchange->is_counted || exchange->working)
        return;
    if (exchange->status) { /* too late for a 429 */
        if (result)
            result->was_ousted = true;
        connection_cut(exchange->connection);
    } else if (!exchange->dispatched) {
        exchange_refuse_ousted(exchange, &exchange->refusal);
        transfer_release(exchange);
    }
}

/* The bound on the memory that slow clients can tie up, in request bodies and in replies. Small
 * ones are always let through, so that large transfers cannot keep out a preview. */
#include <string.h>

#include "server/http/internal.h"

/* Counts `more` bytes of a transfer that then has `size`. A lone one is never refused. */
static bool take(Exchange *exchange, size_t more, size_t size)
{
    HttpServer *server = exchange->loop->server;
    size_t total = atomic_fetch_add(&server->transfer_bytes, more) + more;
    return total <= server->settings.most_transfer_bytes || total <= size ||
           size <= SMALL_BODY_BYTES;
}

static void refuse(Exchange *exchange)
{
    reply_problem(&exchange->refusal, MHD_HTTP_TOO_MANY_REQUESTS,
                  "transfers in progress fill the limit of %zu bytes (--max-transfer-memory); "
                  "try again shortly",
                  exchange->loop->server->settings.most_transfer_bytes);
}

void transfer_hold_body(Exchange *exchange, const char *data, size_t size)
{
    Error error;
    exchange->held += size;
    if (!take(exchange, size, exchange->held)) {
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
    exchange->held = result ? 0 : size;
    if (result && result->senders++ > 0)
        return; /* an image counts once, however many it goes to */
    /* A request that has changed something must hear of it. */
    if (!take(exchange, size, size) && (result || strcmp(exchange->route->method, "GET") == 0)) {
        transfer_release(exchange);
        reply_free(&exchange->reply);
        refuse(exchange);
    }
}

void transfer_release(Exchange *exchange)
{
    size_t size = exchange->held;
    if (exchange->sending && --exchange->sending->senders == 0)
        size += exchange->sending->file.size;
    if (size)
        exchange->loop->server->transfer_bytes -= size;
    exchange->held = 0;
    exchange->sending = NULL;
    buffer_free(&exchange->body);
}

/* From a Reply to libmicrohttpd's response. The bytes are never copied: the Exchange keeps them
 * until the request ends. */
#include <string.h>

#include "server/http/internal.h"

enum { STREAM_BLOCK_BYTES = 4096 };

static ssize_t read_stream(void *context, uint64_t position, char *out, size_t room)
{
    (void)position;
    Exchange *exchange = context;
    Connection *connection = exchange->connection;
    if (connection->cut)
        return MHD_CONTENT_READER_END_WITH_ERROR;
    if (connection->suspended)
        return 0;
    const Reply *reply = &exchange->reply;
    size_t left = reply->body.size - exchange->streamed, count = left < room ? left : room;
    if (count == 0 && !reply->more)
        return MHD_CONTENT_READER_END_OF_STREAM;
    if (count == 0)
        connection_suspend(connection);
    else
        memcpy(out, reply->body.data + exchange->streamed, count);
    exchange->streamed += count;
    exchange->sent += count;
    return (ssize_t)count;
}

static struct MHD_Response *create(Exchange *exchange, const Reply *reply, bool head)
{
    Bytes body = reply_bytes(reply);
    exchange->streaming = reply->more && !head;
    if (exchange->streaming)
        return mhd.MHD_create_response_from_callback(MHD_SIZE_UNKNOWN, STREAM_BLOCK_BYTES,
                                                     read_stream, exchange, NULL);
    exchange->sent = head || exchange->status == MHD_HTTP_NOT_MODIFIED ? 0 : body.size;
    return mhd.MHD_create_response_from_buffer(body.size, (void *)body.data,
                                               MHD_RESPMEM_PERSISTENT);
}

static void add_cors(struct MHD_Response *response, const Exchange *exchange)
{
    mhd.MHD_add_response_header(response, "Vary", "Origin");
    if (!exchange->origin)
        return;
    mhd.MHD_add_response_header(response, "Access-Control-Allow-Origin", exchange->origin);
    mhd.MHD_add_response_header(response, "Access-Control-Expose-Headers", "*");
    if (strcmp(exchange->method, "OPTIONS") != 0)
        return;
    mhd.MHD_add_response_header(response, "Access-Control-Allow-Headers", "Authorization, *");
    mhd.MHD_add_response_header(response, "Access-Control-Max-Age", "600");
}

static void add_headers(struct MHD_Response *response, const Exchange *exchange, const Reply *reply)
{
    if (reply->type)
        mhd.MHD_add_response_header(response, "Content-Type", reply->type);
    if (reply->etag.hex[0]) {
        char quoted[DIGEST_LENGTH + 3] = {[0] = '"', [DIGEST_LENGTH + 1] = '"'};
        memcpy(quoted + 1, reply->etag.hex, DIGEST_LENGTH);
        mhd.MHD_add_response_header(response, "ETag", quoted);
    }
    if (reply->source)
        mhd.MHD_add_response_header(response, "X-Cache", reply->source);
    const char *name = (const char *)reply->headers.data;
    for (size_t left = reply->headers.failed ? 0 : reply->headers.size; left;) {
        const char *value = name + strlen(name) + 1, *next = value + strlen(value) + 1;
        mhd.MHD_add_response_header(response, name, value);
        left -= (size_t)(next - name);
        name = next;
    }
    mhd.MHD_add_response_header(response, "X-Request-Id", exchange->id);
    mhd.MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    if (exchange->loop->server->settings.access.origins.count)
        add_cors(response, exchange);
    if (exchange->loop->drain_end || exchange->is_malformed)
        mhd.MHD_add_response_header(response, "Connection", "close");
}

/* RFC 9110 13.2.2. Routes that change something check their conditions themselves. */
static unsigned status_of(Exchange *exchange, Reply *reply)
{
    if (!reply->etag.hex[0] || strcmp(exchange->route->method, "GET") != 0)
        return reply->status ? reply->status : MHD_HTTP_OK;
    if (request_matches(&exchange->request, &reply->etag))
        return request_matches_none(&exchange->request, &reply->etag) ? MHD_HTTP_OK
                                                                      : MHD_HTTP_NOT_MODIFIED;
    transfer_release(exchange);
    reply_problem(reply, MHD_HTTP_PRECONDITION_FAILED, "If-Match does not name the current ETag");
    return reply->status;
}

enum MHD_Result response_send(Exchange *exchange, Reply *reply)
{
    Connection *connection = exchange->connection;
    exchange->status = status_of(exchange, reply);
    exchange->source = reply->source;
    struct MHD_Response *response = create(exchange, reply, strcmp(exchange->method, "HEAD") == 0);
    if (!response)
        return MHD_NO;
    add_headers(response, exchange, reply);
    connection->since = exchange->loop->now;
    enum MHD_Result queued = mhd.MHD_queue_response(connection->handle, exchange->status, response);
    mhd.MHD_destroy_response(response);
    return queued;
}

#include "server/http/reply.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/json.h"
#include "server/http/mhd.h"

enum { USUAL_HEADER_BYTES = 400 };

void reply_header(Reply *reply, const char *name, const char *value)
{
    if (!reply->headers.data)
        buffer_reserve(&reply->headers, USUAL_HEADER_BYTES);
    buffer_append(&reply->headers, name, strlen(name) + 1);
    buffer_append(&reply->headers, value, strlen(value) + 1);
}

void reply_header_printf(Reply *reply, const char *name, const char *format, ...)
{
    char value[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    reply_header(reply, name, value);
}

bool reply_json(Reply *reply, unsigned status, json_t *value, Error *error)
{
    reply->status = status;
    reply->type = "application/json";
    bool ok = value && json_write(value, 0, &reply->body) && buffer_append(&reply->body, "\n", 1);
    json_decref(value);
    return ok || error_no_memory(error);
}

static void fill_problem(Reply *reply, unsigned status, const Error *error)
{
    json_t *problem = json_pack("{sissss}", "status", (int)status, "title",
                                mhd.MHD_get_reason_phrase_for(status), "detail", error->detail);
    if (error->line > 0) {
        json_object_set_new(problem, "line", json_integer(error->line));
        json_object_set_new(problem, "column", json_integer(error->column > 0 ? error->column : 1));
    }
    if (error->pointer[0] || status == MHD_HTTP_UNPROCESSABLE_CONTENT)
        json_object_set_new(problem, "pointer", json_string(error->pointer));
    Error ignored; /* the status alone must do */
    reply_free(reply);
    if (!reply_json(reply, status, problem, &ignored))
        buffer_free(&reply->body);
    reply->type = "application/problem+json";
    if (status == MHD_HTTP_TOO_MANY_REQUESTS)
        reply_header(reply, "Retry-After", "1");
}

void reply_problem(Reply *reply, unsigned status, const char *format, ...)
{
    char detail[ERROR_DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    Error error;
    error_set(&error, ERROR_NONE, "%s", detail);
    fill_problem(reply, status, &error);
}

static unsigned status_of(const Error *error)
{
    switch (error->kind) {
    case ERROR_SYNTAX:
        return MHD_HTTP_BAD_REQUEST;
    case ERROR_INVALID:
        return MHD_HTTP_UNPROCESSABLE_CONTENT;
    case ERROR_LIMIT:
        return error->pointer[0] ? MHD_HTTP_UNPROCESSABLE_CONTENT : MHD_HTTP_CONTENT_TOO_LARGE;
    case ERROR_NOT_FOUND:
        return error->pointer[0] ? MHD_HTTP_UNPROCESSABLE_CONTENT : MHD_HTTP_NOT_FOUND;
    case ERROR_FULL:
        return MHD_HTTP_INSUFFICIENT_STORAGE;
    case ERROR_NO_MEMORY:
    case ERROR_STOPPED:
    case ERROR_UNAVAILABLE:
        return MHD_HTTP_SERVICE_UNAVAILABLE;
    default:
        return MHD_HTTP_INTERNAL_SERVER_ERROR;
    }
}

void reply_error(Reply *reply, const Error *error)
{
    fill_problem(reply, status_of(error), error);
    if (reply->status == MHD_HTTP_SERVICE_UNAVAILABLE)
        reply_header(reply, "Retry-After", "1");
}

bool reply_if_past_share(Reply *reply, const Error *error)
{
    if (error->kind == ERROR_LIMIT)
        fill_problem(reply, MHD_HTTP_TOO_MANY_REQUESTS, error);
    return error->kind == ERROR_LIMIT;
}

Bytes reply_bytes(const Reply *reply)
{
    if (reply->result)
        return buffer_bytes(&reply->result->file);
    return reply->fixed.data ? reply->fixed : buffer_bytes(&reply->body);
}

void reply_free(Reply *reply)
{
    result_release(reply->result);
    buffer_free(&reply->body);
    buffer_free(&reply->headers);
    *reply = (Reply){0};
}

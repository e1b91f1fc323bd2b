/* A body that should be one file, as curl --data-binary sends it. curl -F wraps the file in a form,
 * which can be undone. curl -d removes its line ends, which cannot. */
#include <ctype.h>
#include <string.h>

#include "server/http/internal.h"
#include "server/http/multipart.h"

static const char remedy[] = "send the file with curl --data-binary @FILE";

/* JSON does without line ends, unless it has comments. */
static bool has_lost_line_ends(const Request *request)
{
    Bytes body = request->body;
    if (strcmp(request->content_type, "application/x-www-form-urlencoded") != 0 || body.size == 0 ||
        memchr(body.data, '\n', body.size))
        return false;
    while (body.size > 0 && isspace(body.data[0]))
        body = (Bytes){body.data + 1, body.size - 1};
    return !bytes_start_with(body, "{") || memmem(body.data, body.size, " //", 3) ||
           bytes_start_with(body, "{//");
}

static void add_remedy(Error *error)
{
    enum { ROOM = ERROR_DETAIL_SIZE / 2 };
    Error cause = *error;
    error_fill(error, cause.kind, cause.line, cause.column, cause.pointer,
               "%.*s (the body has no line ends, as after curl -d; %s)", ROOM, cause.detail,
               remedy);
}

bool body_call_handler(const Route *route, Request *request, Reply *reply, const Runner *runner,
                       Error *error)
{
    Multipart form;
    bool is_form = multipart_read(request->content_type, request->body, &form, error);
    size_t count = form.count;
    if (is_form && count == 1)
        request->body = form.parts[0].contents;
    multipart_free(&form);
    if (is_form && count != 1)
        return error_set(error, ERROR_SYNTAX,
                         "this takes one file, and the form has %zu fields; %s", count, remedy);
    *error = (Error){0};
    if (route->handler(request, reply, runner, error))
        return true;
    if ((error->kind == ERROR_SYNTAX || error->kind == ERROR_INVALID) &&
        has_lost_line_ends(request))
        add_remedy(error);
    return false;
}

/* The editor's files and the OpenAPI document. */
#include "server/routes/embedded.h"
#include "server/routes/routes.h"

static const char security_policy[] =
    "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'";

bool handle_page(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner, (void)error;
    const EmbeddedFile *file =
        embedded_find("web", request->path, request->path[1] ? "" : "index.html");
    if (!file) {
        route_not_found(request, reply);
        return true;
    }
    embedded_reply(file, reply);
    reply_header(reply, "Content-Security-Policy", security_policy);
    reply_header(reply, "Referrer-Policy", "no-referrer");
    return true;
}

bool handle_openapi(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)request, (void)runner, (void)error;
    embedded_reply(embedded_find("server/routes/", "openapi", ".json"), reply);
    return true;
}

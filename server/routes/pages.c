/* The pages for a browser: the editor, a live figure, the manual and the OpenAPI document. */
#include <microhttpd.h>
#include <string.h>

#include "server/http/server.h"
#include "server/routes/embedded.h"
#include "server/routes/routes.h"

#define POLICY                                                                             \
    "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; " \
    "form-action 'self'; frame-ancestors "

static bool reply_page(const EmbeddedFile *file, const char *policy, const Request *request,
                       Reply *reply)
{
    if (!file) {
        route_not_found(request, reply);
        return true;
    }
    embedded_reply(file, reply);
    reply_header(reply, "Content-Security-Policy", policy);
    reply_header(reply, "Referrer-Policy", "no-referrer");
    return true;
}

bool handle_page(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner, (void)error;
    if (strcmp(request->path, "/docs") == 0) {
        reply->status = MHD_HTTP_MOVED_PERMANENTLY;
        reply_header(reply, "Location", "docs/"); /* relative, to suit a proxy's prefix */
        return true;
    }
    const EmbeddedFile *file =
        embedded_find("web", request->path, request->path[1] ? "" : "index.html");
    return reply_page(file, POLICY "'none'", request, reply);
}

/* The page is the same for every id: its script asks for the scene. */
bool handle_figure(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    Digest id;
    if (!digest_parse(request->name, &id))
        return error_set(error, ERROR_NOT_FOUND,
                         "there is no scene \"%s\"; an id has 64 hex digits", request->name);
    Buffer policy = {0};
    buffer_printf(&policy, POLICY "'self'");
    access_write_embedders(http_server_access(request->server), &policy);
    bool ok = (buffer_append(&policy, "", 1) && !policy.failed) || error_no_memory(error);
    if (ok)
        reply_page(embedded_find("web/", "figure", ".html"), (char *)policy.data, request, reply);
    buffer_free(&policy);
    return ok;
}

/* /docs/scene is the page that shows /docs/scene.md, and /docs/ shows the README. */
static const EmbeddedFile *manual_file(const char *name)
{
    if (strcmp(name, "README.md") == 0)
        return embedded_find("", name, "");
    if (strcmp(name, "try") == 0)
        return embedded_find("web/", name, ".html");
    if (!name[0] || embedded_find("docs/", name, ".md"))
        return embedded_find("web/", "manual", ".html");
    return embedded_find("docs/", name, "");
}

bool handle_manual(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner, (void)error;
    const EmbeddedFile *file = request->name[0] == '/' ? manual_file(request->name + 1) : NULL;
    return reply_page(file, POLICY "'none'", request, reply);
}

bool handle_openapi(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)request, (void)runner, (void)error;
    embedded_reply(embedded_find("server/routes/", "openapi", ".json"), reply);
    return true;
}

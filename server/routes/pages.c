/* The editor's files and the OpenAPI document. */
#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "server/routes/embedded.h"
#include "server/routes/routes.h"

static const char security_policy[] =
    "default-src 'self'; img-src 'self' blob: data:; object-src 'none'; base-uri 'none'; "
    "form-action 'self'; frame-ancestors 'none'";

static const char *media_type(const char *name)
{
    static const struct {
        const char *ending, *type;
    } types[] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".json", "application/json"},
        {".svg", "image/svg+xml"},
        {".png", "image/png"},
        {".ico", "image/x-icon"},
        {".woff2", "font/woff2"},
    };
    const char *ending = strrchr(name, '.');
    for (size_t i = 0; ending && i < COUNT_OF(types); i++)
        if (strcmp(ending, types[i].ending) == 0)
            return types[i].type;
    return "application/octet-stream";
}

const EmbeddedFile *embedded_find(const char *folder, const char *name, const char *ending)
{
    char whole[PATH_MAX];
    snprintf(whole, sizeof whole, "%s%s%s", folder, name, ending);
    for (const EmbeddedFile *file = embedded_files; file->name; file++)
        if (strcmp(file->name, whole) == 0)
            return file;
    return NULL;
}

void embedded_reply(const EmbeddedFile *file, Reply *reply)
{
    reply->fixed = embedded_bytes(file);
    reply->type = media_type(file->name);
    reply->etag = file->digest;
    reply_header(reply, "Cache-Control", "no-cache");
}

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

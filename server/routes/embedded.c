#include "server/routes/embedded.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

static const char *media_type(const char *name)
{
    static const struct {
        const char *ending, *type;
    } types[] = {
        {".html", "text/html; charset=utf-8"},
        {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},
        {".json", "application/json"},
        {".md", "text/markdown; charset=utf-8"},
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

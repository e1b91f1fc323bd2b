#include "server/http/route.h"

#include <microhttpd.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/text.h"

static bool matches(const char *pattern, const char *path, char name[REQUEST_NAME_SIZE])
{
    while (*pattern && *pattern != '{' && *pattern == *path)
        pattern++, path++;
    if (*pattern != '{')
        return *pattern == *path;
    const char *ending = strchr(pattern, '}') + 1;
    size_t length = strlen(path) - strlen(ending); /* wraps around if the path is too short */
    if (length == 0 || length >= REQUEST_NAME_SIZE || strcmp(path + length, ending) != 0 ||
        (ending[-2] != '*' && memchr(path, '/', length)))
        return false;
    memcpy(name, path, length);
    name[length] = 0;
    text_make_printable(name);
    return memcmp(name, path, length) == 0;
}

static void refuse_method(const Route *first, const char *method, Reply *reply)
{
    char allowed[64] = "";
    for (const Route *route = first; route->path; route++) {
        size_t used = strlen(allowed);
        if (strcmp(route->path, first->path) == 0)
            snprintf(allowed + used, sizeof allowed - used, "%s%s%s", used ? ", " : "",
                     route->method, strcmp(route->method, "GET") == 0 ? ", HEAD" : "");
    }
    if (strcmp(method, "OPTIONS") == 0) {
        reply->status = MHD_HTTP_NO_CONTENT;
        reply_header(reply, "Access-Control-Allow-Methods", allowed);
    } else {
        reply_problem(reply, MHD_HTTP_METHOD_NOT_ALLOWED, "%s takes %s, not %s", first->path,
                      allowed, method);
    }
    reply_header(reply, "Allow", allowed);
}

const Route *route_find(const Route *table, const char *method, Request *request, Reply *reply)
{
    const char *wanted = strcmp(method, "HEAD") == 0 ? "GET" : method;
    const Route *first = table;
    while (first->path && !matches(first->path, request->path, request->name))
        first++;
    for (const Route *route = first; route->path; route++)
        if (strcmp(route->path, first->path) == 0 && strcmp(route->method, wanted) == 0)
            return route;
    if (first->path && !strchr(first->path, '*'))
        refuse_method(first, method, reply);
    else
        route_not_found(request, reply);
    return NULL;
}

void route_not_found(const Request *request, Reply *reply)
{
    reply_problem(reply, MHD_HTTP_NOT_FOUND,
                  "there is nothing at %.200s; /openapi.json lists the routes", request->path);
}

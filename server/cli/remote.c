#include "server/cli/remote.h"

#define CURL_DISABLE_TYPECHECK /* its macros cannot wrap a call through a pointer */
#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/base/library.h"
#include "server/grading/members.h"
#include "server/grading/string_list.h"

#undef curl_easy_getinfo
#undef curl_easy_setopt

// clang-format off
#define CURL_FUNCTIONS(X) \
    X(curl_easy_cleanup) X(curl_easy_getinfo) X(curl_easy_init) X(curl_easy_perform) \
    X(curl_easy_reset) X(curl_easy_setopt) X(curl_easy_strerror) X(curl_free) \
    X(curl_slist_append) X(curl_slist_free_all) X(curl_url) X(curl_url_cleanup) X(curl_url_get) \
    X(curl_url_set)
// clang-format on

typedef struct {
    CURL_FUNCTIONS(LIBRARY_MEMBER)
} Functions;

static Functions curl;

enum { CONNECT_SECONDS = 30, SILENT_SECONDS = 600, MOST_REPLY_BYTES = 256 << 20 };

static bool read_address(Remote *remote, Error *error)
{
    CURLU *url = curl.curl_url();
    char *host = NULL;
    bool is_web =
        !strncmp(remote->address, "http://", 7) || !strncmp(remote->address, "https://", 8);
    bool ok = is_web && !strpbrk(remote->address, "?#@") && url &&
              curl.curl_url_set(url, CURLUPART_URL, remote->address, 0) == CURLUE_OK &&
              curl.curl_url_get(url, CURLUPART_HOST, &host, 0) == CURLUE_OK;
    remote->is_local =
        ok && (!strcmp(host, "localhost") || !strcmp(host, "127.0.0.1") || !strcmp(host, "[::1]"));
    curl.curl_free(host);
    curl.curl_url_cleanup(url);
    return ok || error_set(error, ERROR_INVALID,
                           "expected a server's address, such as localhost:8080 or "
                           "https://render.example.edu");
}

bool remote_open(Remote *remote, const char *address, Error *error)
{
    static const LibrarySymbol symbols[] = {CURL_FUNCTIONS(LIBRARY_SYMBOL)};
    static Library library = {"libcurl.so.4", symbols, COUNT_OF(symbols), .functions = &curl};
    int length = (int)strlen(address);
    while (length > 0 && address[length - 1] == '/')
        length--;
    *remote = (Remote){.address = string_printf("%s%.*s", strstr(address, "://") ? "" : "http://",
                                                length, address)};
    return (remote->address || error_no_memory(error)) && library_load(&library, error) &&
           read_address(remote, error) &&
           ((remote->handle = curl.curl_easy_init()) || error_no_memory(error));
}

void remote_close(Remote *remote)
{
    if (remote->handle)
        curl.curl_easy_cleanup(remote->handle);
    free(remote->address);
}

static size_t receive(char *data, size_t size, size_t count, void *context)
{
    Buffer *reply = context;
    return reply->size < MOST_REPLY_BYTES && buffer_append(reply, data, size * count) ? size * count
                                                                                      : 0;
}

typedef struct {
    const char *method, *url;
    struct curl_slist *headers;
    Bytes body;
    Buffer reply;
    long status;
} Exchange;

static bool perform(const Remote *remote, Exchange *x, Error *error)
{
    CURL *handle = remote->handle;
    char reason[CURL_ERROR_SIZE] = "";
    curl.curl_easy_setopt(handle, CURLOPT_URL, x->url);
    curl.curl_easy_setopt(handle, CURLOPT_CUSTOMREQUEST, x->method);
    curl.curl_easy_setopt(handle, CURLOPT_HTTPHEADER, x->headers);
    curl.curl_easy_setopt(handle, CURLOPT_POSTFIELDSIZE_LARGE, (curl_off_t)x->body.size);
    curl.curl_easy_setopt(handle, CURLOPT_POSTFIELDS,
                          x->body.size ? (const char *)x->body.data : "");
    curl.curl_easy_setopt(handle, CURLOPT_WRITEFUNCTION, receive);
    curl.curl_easy_setopt(handle, CURLOPT_WRITEDATA, &x->reply);
    curl.curl_easy_setopt(handle, CURLOPT_ERRORBUFFER, reason);
    curl.curl_easy_setopt(handle, CURLOPT_CONNECTTIMEOUT, (long)CONNECT_SECONDS);
    curl.curl_easy_setopt(handle, CURLOPT_LOW_SPEED_LIMIT, 1L);
    curl.curl_easy_setopt(handle, CURLOPT_LOW_SPEED_TIME, (long)SILENT_SECONDS);
    if (remote->is_local)
        curl.curl_easy_setopt(handle, CURLOPT_NOPROXY, "*");
    CURLcode code = curl.curl_easy_perform(handle);
    curl.curl_easy_getinfo(handle, CURLINFO_RESPONSE_CODE, &x->status);
    curl.curl_easy_reset(handle);
    return code == CURLE_OK || error_set(error, ERROR_UNAVAILABLE, "%s",
                                         reason[0] ? reason : curl.curl_easy_strerror(code));
}

static json_t *read_reply(const Exchange *x, Error *error)
{
    json_t *reply =
        x->reply.size ? json_loadb((char *)x->reply.data, x->reply.size, 0, NULL) : NULL;
    if (x->status / 100 == 2 && json_is_object(reply))
        return reply;
    const char *detail = member_text(reply, "detail");
    error_at_pointer(error, ERROR_INVALID, member_text(reply, "pointer"), "status %ld: %s",
                     x->status,
                     detail[0] ? detail : "the reply is not Candela's; check the address");
    json_decref(reply);
    return NULL;
}

json_t *remote_send(Remote *remote, const char *token, const char *method, const char *route,
                    Bytes body, Error *error)
{
    char *url = string_printf("%s%s", remote->address, route);
    char *authorization = string_printf("Authorization: Bearer %s", token);
    Exchange x = {method, url,
                  curl.curl_slist_append(NULL, "Content-Type: application/octet-stream"),
                  .body = body};
    bool ok =
        ((url && authorization && x.headers && curl.curl_slist_append(x.headers, authorization)) ||
         error_no_memory(error)) &&
        perform(remote, &x, error);
    json_t *reply = ok ? read_reply(&x, error) : NULL;
    curl.curl_slist_free_all(x.headers);
    buffer_free(&x.reply);
    free(authorization);
    free(url);
    return reply;
}

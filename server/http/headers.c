/* The request headers that the server reads, and whether they say clearly where the body ends. A
 * proxy that read them another way would take part of one request for the next. */
#include <string.h>
#include <strings.h>

#include "server/http/internal.h"

static const struct {
    const char *name;
    size_t offset;
    const char *if_twice; /* the fault, if two with different values are one */
} wanted[] = {
    {"Host", offsetof(Headers, caller.host), "two different Host headers"},
    {"Content-Type", offsetof(Headers, type), NULL},
    {"Content-Length", offsetof(Headers, length), "two different Content-Length headers"},
    {"Transfer-Encoding", offsetof(Headers, encoding), "two different Transfer-Encoding headers"},
    {"Origin", offsetof(Headers, caller.origin), NULL},
    {"Authorization", offsetof(Headers, caller.authorization), NULL},
    {"Sec-Fetch-Site", offsetof(Headers, caller.fetch_site), NULL},
    {"Sec-Fetch-Dest", offsetof(Headers, caller.fetch_destination), NULL},
    {"Referer", offsetof(Headers, caller.referrer), NULL},
    {"Cache-Control", offsetof(Headers, cache_control), NULL},
    {"If-Match", offsetof(Headers, if_match), NULL},
    {"If-None-Match", offsetof(Headers, if_none_match), NULL},
    {"X-Request-Id", offsetof(Headers, id), NULL},
    {"Idempotency-Key", offsetof(Headers, key), "two different Idempotency-Key headers"},
};

static enum MHD_Result note_header(void *context, enum MHD_ValueKind kind, const char *name,
                                   const char *value)
{
    (void)kind;
    Headers *headers = context;
    for (size_t i = 0; i < COUNT_OF(wanted); i++) {
        if (strcasecmp(name, wanted[i].name) == 0) {
            const char **slot = (const char **)((char *)headers + wanted[i].offset);
            if (*slot && wanted[i].if_twice && strcmp(*slot, value) != 0)
                headers->fault = wanted[i].if_twice;
            *slot = value;
            return MHD_YES;
        }
    }
    if (strpbrk(name, " \t"))
        headers->fault = "a space in a header's name";
    else if (strcasecmp(name, "X-Forwarded-For") == 0)
        buffer_printf(&headers->forwarded_for, "%s%s", headers->forwarded_for.size ? "," : "",
                      value);
    return MHD_YES;
}

void headers_read(struct MHD_Connection *handle, Headers *headers)
{
    *headers = (Headers){0};
    mhd.MHD_get_connection_values(handle, MHD_HEADER_KIND, note_header, headers);
    if (headers->encoding && headers->length)
        headers->fault = "both Content-Length and Transfer-Encoding";
    else if (headers->encoding && strcasecmp(headers->encoding, "chunked") != 0)
        headers->fault = "a Transfer-Encoding other than chunked";
}

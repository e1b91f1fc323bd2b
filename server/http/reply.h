/* A reply under construction. It starts as {0}, an empty 200, and belongs to one thread at a time.
 * If memory runs out while a body or a header is appended, the server answers with that error. */
#pragma once

#include <jansson.h>

#include "server/work/result.h"

typedef struct {
    unsigned status;
    const char *type; /* a literal */
    /* The body is the first of these that is set. */
    Result *result; /* a reference that the reply owns */
    Bytes fixed;    /* lives as long as the program */
    Buffer body;

    Digest etag;        /* if set, a matching If-None-Match turns a GET's reply into a 304 */
    const char *source; /* for X-Cache and the log; a literal */
    bool more;          /* streams: call the handler again shortly, for the next piece of `body` */
    Buffer headers;     /* name, NUL, value, NUL, and so on */
} Reply;

/* A value with a line break in it is never sent. */
void reply_header(Reply *reply, const char *name, const char *value);
void reply_header_printf(Reply *reply, const char *name, const char *format, ...) PRINTF_LIKE(3);

/* Takes the reference to `value`; NULL is "out of memory". */
bool reply_json(Reply *reply, unsigned status, json_t *value, Error *error);

/* Both replace whatever the reply held with an RFC 9457 problem. */
void reply_problem(Reply *reply, unsigned status, const char *format, ...) PRINTF_LIKE(3);
/* The status follows from the error's kind: 400 for syntax, 422 for meaning or anything with a
 * pointer, 413 for another limit, 404, 507, 503 for the store, memory or a stop, else 500. */
void reply_error(Reply *reply, const Error *error);

/* For a failure of the store: true, with a 429 in the reply, if a client is past its share. */
bool reply_if_past_share(Reply *reply, const Error *error);

Bytes reply_bytes(const Reply *reply);
/* Leaves the reply as {0}. */
void reply_free(Reply *reply);

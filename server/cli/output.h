/* A command's output. A path of "-" is standard output. Errors do not repeat the path: pass it to
 * report_error. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"

/* Fails now if output_write is bound to fail later, before any time is spent. */
bool output_check(const char *path, Error *error);
/* Whether writing to `path` would replace the file `other`. Either may be NULL. */
bool output_would_replace(const char *path, const char *other);
/* Replaces the file in one step, so that a failure leaves it as it was. */
bool output_write(const char *path, Bytes contents, Error *error);
/* The same for indented JSON. Takes the reference to `value`; NULL is "out of memory". */
bool output_write_json(const char *path, json_t *value, Error *error);

/* output_write, a piece at a time. The pieces go to a file without a name, of which nothing is left
 * however the process ends. Where there can be none (a pipe, NFS), they wait in memory. */
typedef struct {
    const char *path;
    int nameless; /* a descriptor, or -1 */
    Buffer held;
    bool has_failed; /* in output_append */
} Output;

Output output_of(const char *path);
/* Fits a Sink. */
bool output_append(void *output, Bytes piece, Error *error);
/* Nothing is seen at the path before this. */
bool output_finish(Output *output, Error *error);
void output_free(Output *output);

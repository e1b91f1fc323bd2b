/* An assignment as a server takes it. A server opens no path, so each scene goes inside, and each
 * mesh or image is an upload that is named by its hash. */
#pragma once

#include "server/grading/assignment.h"

typedef struct {
    /* Gets each file once, with the path that named it. */
    bool (*upload)(void *context, Bytes file, const char *name, Error *error);
    void *context;
} Uploader;

/* A new document that gives every image the same grade as this loaded assignment, or NULL. */
json_t *portable_make(const Assignment *assignment, const Limits *limits, Uploader uploader,
                      Error *error);

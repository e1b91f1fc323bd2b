/* A multipart/form-data body, as curl -F and a browser's FormData send it. */
#pragma once

#include "renderer/base/arena.h"
#include "renderer/base/bytes.h"

typedef struct {
    const char *name; /* printable UTF-8, and unique in its form */
    Bytes contents;   /* borrowed from the body */
} Part;

typedef struct {
    Part *parts;
    size_t count;
    Arena arena;
} Multipart;

/* Any failure is ERROR_SYNTAX, or out of memory. Call multipart_free either way. */
bool multipart_read(const char *content_type, Bytes body, Multipart *form, Error *error);
void multipart_free(Multipart *form);

/* NULL if there is none. */
const Part *multipart_find(const Multipart *form, const char *name);

/* A finished image. Its contents never change, and any thread may hold a reference. */
#pragma once

#include <stdatomic.h>

#include "renderer/base/digest.h"

typedef struct {
    atomic_size_t references;
    atomic_bool is_paid_for, was_ousted; /* belong to server/http/transfer.c */
    Digest key;                          /* render_key of what it shows */
    Digest etag;    /* of the file; empty for OUTPUT_PIXELS that stay in memory */
    Buffer file;    /* for OUTPUT_PIXELS, what Image.pixels holds */
    char *warnings; /* a JSON list in ASCII, short enough for a header; NULL for none */
} Result;

/* With one reference and nothing in it yet, or NULL. */
Result *result_create(const Digest *key);
Result *result_retain(Result *result);
/* Takes NULL too. */
void result_release(Result *result);

/* To and from the bytes that the store's cache keeps. A damaged entry unpacks to NULL. */
bool result_pack(const Result *result, Buffer *entry);
Result *result_unpack(const Digest *key, Bytes entry);

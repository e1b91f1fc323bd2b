/* SHA-256 in lower-case hex: the name of every asset, scene and cached image. */
#pragma once

#include <nettle/sha2.h>

#include "renderer/base/bytes.h"

enum { DIGEST_LENGTH = 2 * SHA256_DIGEST_SIZE };

typedef struct {
    char hex[DIGEST_LENGTH + 1];
} Digest;

Digest digest_of(Bytes bytes);
Digest digest_finish(struct sha256_ctx *state);
/* False unless `text` is exactly 64 hex digits. */
bool digest_parse(const char *text, Digest *digest);

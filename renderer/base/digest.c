#include "renderer/base/digest.h"

#include <ctype.h>
#include <nettle/base16.h>

Digest digest_of(Bytes bytes)
{
    struct sha256_ctx state;
    sha256_init(&state);
    if (bytes.size)
        sha256_update(&state, bytes.size, bytes.data);
    return digest_finish(&state);
}

Digest digest_finish(struct sha256_ctx *state)
{
    uint8_t raw[SHA256_DIGEST_SIZE];
    Digest digest = {{0}};
    sha256_digest(state, sizeof raw, raw);
    base16_encode_update(digest.hex, sizeof raw, raw);
    return digest;
}

bool digest_parse(const char *text, Digest *digest)
{
    for (int i = 0; i < DIGEST_LENGTH; i++) {
        if (!isxdigit((unsigned char)text[i]))
            return false;
        digest->hex[i] = (char)tolower((unsigned char)text[i]);
    }
    digest->hex[DIGEST_LENGTH] = 0;
    return text[DIGEST_LENGTH] == 0;
}

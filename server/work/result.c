#include "server/work/result.h"

#include <stdlib.h>
#include <string.h>

/* An entry is a seal, the warnings, a NUL and the file. The seal is a hash of the key, the ETag and
 * the warnings, so it vouches for all of it. */
enum { WARNINGS_OFFSET = DIGEST_LENGTH };

Result *result_create(const Digest *key)
{
    Result *result = calloc(1, sizeof *result);
    if (result) {
        result->references = 1;
        result->key = *key;
    }
    return result;
}

Result *result_retain(Result *result)
{
    atomic_fetch_add_explicit(&result->references, 1, memory_order_relaxed);
    return result;
}

void result_release(Result *result)
{
    if (!result || atomic_fetch_sub(&result->references, 1) > 1)
        return;
    buffer_free(&result->file);
    free(result->warnings);
    free(result);
}

static Digest seal_of(const Digest *key, const Digest *etag, const char *warnings)
{
    struct sha256_ctx state;
    sha256_init(&state);
    sha256_update(&state, DIGEST_LENGTH, (const uint8_t *)key->hex);
    sha256_update(&state, DIGEST_LENGTH, (const uint8_t *)etag->hex);
    sha256_update(&state, strlen(warnings), (const uint8_t *)warnings);
    return digest_finish(&state);
}

bool result_pack(const Result *result, Buffer *entry)
{
    const char *warnings = result->warnings ? result->warnings : "";
    Digest seal = seal_of(&result->key, &result->etag, warnings);
    buffer_printf(entry, "%s%s%c", seal.hex, warnings, 0);
    return buffer_append(entry, result->file.data, result->file.size);
}

Result *result_unpack(const Digest *key, Bytes entry)
{
    if (entry.size <= WARNINGS_OFFSET)
        return NULL;
    const char *warnings = (const char *)entry.data + WARNINGS_OFFSET;
    const uint8_t *end = memchr(warnings, 0, entry.size - WARNINGS_OFFSET);
    if (!end)
        return NULL;
    Bytes file = {end + 1, (size_t)(entry.data + entry.size - end - 1)};
    Digest etag = digest_of(file), seal = seal_of(key, &etag, warnings);
    if (memcmp(seal.hex, entry.data, DIGEST_LENGTH) != 0)
        return NULL;
    Result *result = result_create(key);
    if (!result)
        return NULL;
    result->etag = etag;
    if (buffer_append(&result->file, file.data, file.size) &&
        (!warnings[0] || (result->warnings = strdup(warnings))))
        return result;
    result_release(result);
    return NULL;
}

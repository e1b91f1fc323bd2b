#include "renderer/base/data_uri.h"

#include <ctype.h>
#include <nettle/base64.h>
#include <stdlib.h>
#include <string.h>

static bool percent_decode(const char *text, Buffer *out)
{
    buffer_reserve(out, strlen(text));
    for (; *text; text++) {
        uint8_t byte = (uint8_t)*text;
        if (byte == '%' && isxdigit((uint8_t)text[1]) && isxdigit((uint8_t)text[2])) {
            byte = (uint8_t)strtol((char[]){text[1], text[2], 0}, NULL, 16);
            text += 2;
        }
        buffer_append(out, &byte, 1);
    }
    return !out->failed;
}

/* In place; the padding may be left off. */
static bool base64_decode(Buffer *text)
{
    struct base64_decode_ctx state;
    size_t size = text->size;
    base64_decode_init(&state);
    if (!base64_decode_update(&state, &size, text->data, text->size, (char *)text->data))
        return false;
    buffer_truncate(text, size);
    return true;
}

bool data_uri_detect(const char *text)
{
    return strncasecmp(text, "data:", 5) == 0;
}

bool data_uri_read(const char *text, Buffer *contents, Error *error)
{
    static const char marker[] = ";base64";
    const char *comma = strchr(text, ',');
    if (!comma)
        return error_set(error, ERROR_INVALID, "a data: URI looks like \"data:;base64,…\"");
    if (!percent_decode(comma + 1, contents))
        return error_no_memory(error);
    size_t length = strlen(marker);
    bool is_base64 =
        (size_t)(comma - text) >= length && strncasecmp(comma - length, marker, length) == 0;
    return !is_base64 || base64_decode(contents) ||
           error_set(error, ERROR_INVALID, "the data: URI is not valid base64");
}

#include "server/work/bands.h"

#include <endian.h>
#include <stdlib.h>
#include <string.h>

bool bands_create(Bands *bands, size_t count, Error *error)
{
    bands->items = calloc(count, sizeof *bands->items);
    bands->count = bands->items ? count : 0;
    return bands->items || error_no_memory(error);
}

void bands_free(Bands *bands)
{
    for (size_t i = 0; i < bands->count; i++)
        buffer_free(&bands->items[i]);
    free(bands->items);
    *bands = (Bands){0};
}

/* Each band follows its size, as 64 bits with the low byte first. */
bool bands_pack(const Bands *bands, Buffer *packed, Error *error)
{
    for (size_t i = 0; i < bands->count; i++) {
        uint64_t size = htole64(bands->items[i].size);
        buffer_append(packed, &size, sizeof size);
        buffer_append(packed, bands->items[i].data, bands->items[i].size);
    }
    return !packed->failed || error_no_memory(error);
}

bool bands_unpack(Bands *bands, size_t first, size_t count, Bytes packed, Error *error)
{
    size_t at = 0, i = 0;
    for (uint64_t size; i < count && packed.size - at >= sizeof size; i++, at += size) {
        memcpy(&size, packed.data + at, sizeof size);
        size = le64toh(size);
        at += sizeof size;
        if (size > packed.size - at)
            break;
        if (!buffer_append(&bands->items[first + i], packed.data + at, size))
            return error_no_memory(error);
    }
    return (i == count && at == packed.size) ||
           error_set(error, ERROR_SYSTEM, "a stored part of the image is damaged");
}

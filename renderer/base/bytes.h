/* Borrowed bytes, and a buffer that owns and grows them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "renderer/base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof(__typeof__(*(array))))

typedef struct {
    const uint8_t *data;
    size_t size;
} Bytes;

/* Starts as {0}. Once it holds anything, a NUL follows the contents. After one failed allocation
 * `failed` stays set and appends do nothing, so a run of appends needs one check at its end. */
typedef struct {
    uint8_t *data;
    size_t size, capacity;
    bool failed;
} Buffer;

Bytes bytes_of_string(const char *string);
bool bytes_start_with(Bytes bytes, const char *prefix);

static inline Bytes buffer_bytes(const Buffer *buffer)
{
    return (Bytes){buffer->data, buffer->size};
}

/* Makes room for `extra` more bytes without changing the size. */
bool buffer_reserve(Buffer *buffer, size_t extra);
/* Grows by `extra` uninitialised bytes and returns the first of them, or NULL. */
void *buffer_extend(Buffer *buffer, size_t extra);
bool buffer_append(Buffer *buffer, const void *data, size_t size);
bool buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_truncate(Buffer *buffer, size_t size);
/* Leaves the buffer as {0}. */
void buffer_free(Buffer *buffer);

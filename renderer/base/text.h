/* Text as people save it. Every text format that Candela reads goes through text_decode. */
#pragma once

#include <stdarg.h>

#include "renderer/base/bytes.h"

/* Gives `input` without its byte-order mark, and UTF-16 (marked or not) as UTF-8. The result points
 * into `input`, or into `storage`, which the caller frees. Other bytes pass unchecked. */
bool text_decode(Bytes input, Buffer *storage, Bytes *text, Error *error);

/* Replaces control characters and broken UTF-8 with '?'. */
void text_make_printable(char *string);
/* vsnprintf, then the above: for a message that quotes its input. */
void text_format_printable(char *out, size_t size, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

/* The candidate that `word` is most likely a slip for, or NULL if none is near. */
const char *text_nearest(const char *word, const char *const *candidates, size_t count);

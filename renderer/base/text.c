#include "renderer/base/text.h"

#include <ctype.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>

/* Without a mark, UTF-16 shows in its first two characters, which are ASCII in all our formats. */
static const char *wide_encoding(Bytes input)
{
    const uint8_t *b = input.data;
    if (input.size >= 4 && memcmp(b, "\xFF\xFE\0\0", 4) == 0)
        return "UTF-32";
    if (bytes_start_with(input, "\xFF\xFE") || bytes_start_with(input, "\xFE\xFF"))
        return "UTF-16";
    if (input.size >= 4 && b[0] && !b[1] && b[2] && !b[3])
        return "UTF-16LE";
    if (input.size >= 4 && !b[0] && b[1] && !b[2] && b[3])
        return "UTF-16BE";
    return NULL;
}

static bool convert(Bytes input, const char *encoding, Buffer *storage, Error *error)
{
    size_t in_left = input.size, room = input.size / 2 * 3 + 4;
    char *in = (char *)input.data, *out = buffer_extend(storage, room);
    if (!out)
        return error_no_memory(error);
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return error_set(error, ERROR_SYNTAX, "cannot read %s here; save it as UTF-8", encoding);
    iconv(converter, &in, &in_left, &out, &room);
    iconv_close(converter);
    buffer_truncate(storage, storage->size - room);
    if (in_left == 0)
        return true;
    int line = 1;
    for (size_t i = 0; i < storage->size; i++)
        line += storage->data[i] == '\n';
    return error_at_line(error, line, 1, "broken %s text; save the file as UTF-8", encoding);
}

bool text_decode(Bytes input, Buffer *storage, Bytes *text, Error *error)
{
    const char *encoding = wide_encoding(input);
    if (encoding && !convert(input, encoding, storage, error))
        return false;
    *text = encoding ? buffer_bytes(storage) : input;
    while (bytes_start_with(*text, "\xEF\xBB\xBF"))
        *text = (Bytes){text->data + 3, text->size - 3};
    return true;
}

/* The length of the printable character at `s`, or 0. */
static int printable_length(const unsigned char *s)
{
    static const uint32_t least[] = {0, 0, 0xA0, 0x800, 0x10000};
    if (*s < 0x80)
        return *s >= ' ' && *s != 0x7F;
    if (*s < 0xC0 || *s > 0xF4)
        return 0;
    int length = *s >= 0xF0 ? 4 : *s >= 0xE0 ? 3 : 2;
    uint32_t code = *s & (0x7F >> length);
    for (int i = 1; i < length; i++) {
        if ((s[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (s[i] & 0x3F);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < least[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

void text_make_printable(char *string)
{
    while (*string) {
        int length = printable_length((unsigned char *)string);
        if (length == 0)
            *string++ = '?';
        string += length;
    }
}

void text_format_printable(char *out, size_t size, const char *format, va_list arguments)
{
    vsnprintf(out, size, format, arguments);
    text_make_printable(out);
}

enum { LONGEST_WORD = 48, MOST_CANDIDATES = 1000 }; /* a hint must not take long */

static int least_of(int a, int b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours, ignoring case. */
static int edit_distance(const char *a, const char *b)
{
    int rows = (int)strnlen(a, LONGEST_WORD), columns = (int)strnlen(b, LONGEST_WORD);
    int d[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (int i = 0; i <= rows; i++) {
        for (int j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            int change = tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
            d[i][j] = least_of(least_of(d[i - 1][j], d[i][j - 1]) + 1, d[i - 1][j - 1] + change);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                d[i][j] = least_of(d[i][j], d[i - 2][j - 2] + 1);
        }
    }
    return d[rows][columns];
}

const char *text_nearest(const char *word, const char *const *candidates, size_t count)
{
    const char *nearest = NULL;
    int length = (int)strnlen(word, LONGEST_WORD), best = length / 3 + 2;
    for (size_t i = 0; i < count && i < MOST_CANDIDATES; i++) {
        int distance = edit_distance(word, candidates[i]);
        /* "pos" for "position" and "reflectivity" for "reflect" are near in spirit. */
        size_t shared = strnlen(candidates[i], (size_t)length);
        if (shared >= 3 && strncasecmp(word, candidates[i], shared) == 0)
            distance = least_of(distance, 2);
        if (distance < best && distance < length + 1) {
            best = distance;
            nearest = candidates[i];
        }
    }
    return nearest;
}

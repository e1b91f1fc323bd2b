#include "server/store/json_text.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { NUMBER_SIZE = 32, SHORT_DIGITS = 15, EXACT_DIGITS = 17 };

/* Jansson writes each token in one call, and 17 digits for every real number. */
static bool is_long_real(const char *token, size_t size)
{
    return size > SHORT_DIGITS && size < NUMBER_SIZE && memchr(token, '.', size) &&
           (token[0] == '-' || isdigit((unsigned char)token[0]));
}

static void append_shortest(Buffer *text, const char *token, size_t size)
{
    char number[NUMBER_SIZE];
    snprintf(number, sizeof number, "%.*s", (int)size, token);
    double value = strtod(number, NULL);
    for (int digits = SHORT_DIGITS; digits <= EXACT_DIGITS; digits++) {
        snprintf(number, sizeof number, "%.*g", digits, value);
        if (strtod(number, NULL) == value)
            break;
    }
    buffer_printf(text, "%s%s", number, strpbrk(number, ".e") ? "" : ".0");
}

typedef struct {
    Buffer *text;
    bool in_string;
} Writer;

static int append_token(const char *token, size_t size, void *context)
{
    Writer *writer = context;
    if (size == 1 && token[0] == '"')
        writer->in_string = !writer->in_string;
    if (!writer->in_string && is_long_real(token, size))
        append_shortest(writer->text, token, size);
    else
        buffer_append(writer->text, token, size);
    return writer->text->failed ? -1 : 0;
}

bool json_text_append(Buffer *text, const json_t *value, size_t flags, Error *error)
{
    Writer writer = {.text = text};
    if (!value || json_dump_callback(value, append_token, &writer, flags | JSON_ENCODE_ANY) != 0)
        return error_no_memory(error);
    return true;
}

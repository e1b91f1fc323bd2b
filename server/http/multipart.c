#include "server/http/multipart.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "renderer/base/text.h"

enum { MOST_PARTS = 1024, VALUE_SIZE = 256, HEAD_SIZE = 4096 };

/* Reads a token or a quoted string, and returns where it ends. */
static const char *read_value(const char *at, char value[VALUE_SIZE])
{
    /* Inside quotes, today's clients write a quote as %22 and older ones as \". */
    bool quoted = *at == '"';
    size_t length = 0;
    for (at += quoted; *at && !strchr(quoted ? "\"\r" : "; \t\r", *at); at++) {
        char letter = *at;
        if (quoted && at[0] == '\\' && (at[1] == '"' || at[1] == '\\')) {
            letter = *++at;
        } else if (quoted && strncmp(at, "%22", 3) == 0) {
            letter = '"';
            at += 2;
        }
        if (length + 1 < VALUE_SIZE)
            value[length++] = letter;
    }
    value[length] = 0;
    return at;
}

/* Finds `; key=value` in the header line that starts at `at`. */
static bool find_parameter(const char *at, const char *key, char value[VALUE_SIZE])
{
    while (*(at += strcspn(at, ";\r")) == ';') {
        at += 1 + strspn(at + 1, " \t");
        size_t length = strcspn(at, "=;\r");
        bool wanted = length == strlen(key) && strncasecmp(at, key, length) == 0;
        if (at[length] != '=')
            continue;
        at = read_value(at + length + 1, value);
        if (wanted)
            return value[0];
    }
    return false;
}

static Bytes after(Bytes bytes, const uint8_t *place)
{
    return (Bytes){place, (size_t)(bytes.data + bytes.size - place)};
}

static const uint8_t *find(Bytes bytes, const char *text)
{
    return bytes.size ? memmem(bytes.data, bytes.size, text, strlen(text)) : NULL;
}

/* `part` starts with the line break that ends its boundary's line. */
static bool add_part(Multipart *form, Bytes part, Error *error)
{
    char head[HEAD_SIZE], name[VALUE_SIZE];
    const uint8_t *gap = find(part, "\r\n\r\n");
    size_t head_size = gap ? (size_t)(gap - part.data) : 0;
    snprintf(head, sizeof head, "%.*s", head_size < HEAD_SIZE ? (int)head_size : 0, part.data);
    const char *line = strcasestr(head, "\nContent-Disposition:");
    if (!gap || !line || !find_parameter(line, "name", name))
        return error_set(error, ERROR_SYNTAX, "field %zu of the form has no name", form->count + 1);
    text_make_printable(name);
    if (multipart_find(form, name))
        return error_set(error, ERROR_SYNTAX, "the form has two fields named \"%s\"", name);
    if (form->count == MOST_PARTS)
        return error_set(error, ERROR_SYNTAX, "the form has more than %d fields", MOST_PARTS);
    const char *copy = arena_copy_string(&form->arena, name);
    if (!copy)
        return error_no_memory(error);
    form->parts[form->count++] = (Part){copy, after(part, gap + 4)};
    return true;
}

bool multipart_read(const char *content_type, Bytes body, Multipart *form, Error *error)
{
    static const char type[] = "multipart/form-data";
    char boundary[VALUE_SIZE], divider[VALUE_SIZE + 4];
    *form = (Multipart){0};
    if (strncasecmp(content_type, type, strlen(type)) != 0 ||
        !find_parameter(content_type, "boundary", boundary))
        return error_set(error, ERROR_SYNTAX, "expected %s, as from curl -F name=@file", type);
    if (!(form->parts = arena_alloc(&form->arena, MOST_PARTS, sizeof *form->parts)))
        return error_no_memory(error);
    size_t length = (size_t)snprintf(divider, sizeof divider, "\r\n--%s", boundary);

    const uint8_t *first = find(body, divider + 2); /* which needs no line break before it */
    for (Bytes rest = first ? after(body, first + length - 2) : (Bytes){0};
         !bytes_start_with(rest, "--");) {
        const uint8_t *end = find(rest, divider);
        if (!end)
            return error_set(error, ERROR_SYNTAX, "the form ends before its last boundary");
        if (!add_part(form, (Bytes){rest.data, (size_t)(end - rest.data)}, error))
            return false;
        rest = after(rest, end + length);
    }
    return true;
}

void multipart_free(Multipart *form)
{
    arena_free(&form->arena);
    *form = (Multipart){0};
}

const Part *multipart_find(const Multipart *form, const char *name)
{
    for (size_t i = 0; i < form->count; i++)
        if (strcmp(form->parts[i].name, name) == 0)
            return &form->parts[i];
    return NULL;
}

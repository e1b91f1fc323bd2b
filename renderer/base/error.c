#include "renderer/base/error.h"

#include <stdarg.h>
#include <stdio.h>

#include "renderer/base/text.h"

void error_fill(Error *error, ErrorKind kind, int line, int column, const char *pointer,
                const char *format, ...)
{
    /* Built apart, because the arguments may point into the old error. */
    Error filled = {.kind = kind, .line = line, .column = column};
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(filled.detail, sizeof filled.detail, format, arguments);
    va_end(arguments);
    snprintf(filled.pointer, sizeof filled.pointer, "%s", pointer);
    text_make_printable(filled.pointer);
    *error = filled;
}

void error_nest(Error *error, const char *pointer)
{
    char joined[2 * ERROR_POINTER_SIZE];
    snprintf(joined, sizeof joined, "%s%s", pointer, error->pointer);
    ErrorKind kind = error->kind == ERROR_SYNTAX ? ERROR_INVALID : error->kind;
    if (error->line > 0)
        error_fill(error, kind, 0, 0, joined, "line %d: %s", error->line, error->detail);
    else
        error_fill(error, kind, 0, 0, joined, "%s", error->detail);
}

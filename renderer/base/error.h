/* What went wrong, and where. The caller owns the Error; a function fills it only when it fails. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

typedef enum {
    ERROR_NONE,
    ERROR_SYNTAX,    /* the bytes cannot be read; usually has a line */
    ERROR_INVALID,   /* readable, but meaningless; usually has a pointer */
    ERROR_LIMIT,     /* past one of the Limits, which the detail names */
    ERROR_NOT_FOUND, /* no such file, asset or record */
    ERROR_NO_MEMORY,
    ERROR_STOPPED,     /* the Runner said to stop */
    ERROR_FULL,        /* no room on the disk or in the store */
    ERROR_UNAVAILABLE, /* the store cannot be reached */
    ERROR_SYSTEM,      /* any other failure that is not the input's fault */
} ErrorKind;

enum { ERROR_POINTER_SIZE = 1280, ERROR_DETAIL_SIZE = 512 };

/* Both strings are valid UTF-8 without control characters, whatever the input held. */
typedef struct {
    ErrorKind kind;
    int line, column;                 /* from 1; 0 if unknown */
    char pointer[ERROR_POINTER_SIZE]; /* RFC 6901; empty for the whole document */
    char detail[ERROR_DETAIL_SIZE];
} Error;

void error_fill(Error *error, ErrorKind kind, int line, int column, const char *pointer,
                const char *format, ...) PRINTF_LIKE(6);

/* Lets a static analyser see that the macros below always give false. */
static inline bool error_failed(void)
{
    return false;
}

/* Each gives false, so that `return error_set(...)` both reports and fails. */
#define error_set(error, kind, ...) (error_fill(error, kind, 0, 0, "", __VA_ARGS__), error_failed())
#define error_at_line(error, line, column, ...) \
    (error_fill(error, ERROR_SYNTAX, line, column, "", __VA_ARGS__), error_failed())
#define error_at_pointer(error, kind, pointer, ...) \
    (error_fill(error, kind, 0, 0, pointer, __VA_ARGS__), error_failed())
#define error_no_memory(error) error_set(error, ERROR_NO_MEMORY, "out of memory")
#define error_stopped(error) error_set(error, ERROR_STOPPED, "stopped before it was finished")

/* Whether the machine failed, and no input is to blame. */
static inline bool error_is_ours(const Error *error)
{
    return error->kind == ERROR_NO_MEMORY || error->kind == ERROR_SYSTEM;
}

/* Moves the error under `pointer`, for a document that lies inside another. A line, which
 * belongs to the inner document, moves into the detail. */
void error_nest(Error *error, const char *pointer);

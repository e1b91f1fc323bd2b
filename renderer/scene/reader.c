#include "renderer/scene/reader.h"

#include <stdarg.h>
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/base/text.h"
#include "renderer/base/unknown.h"

static void append_place(const Place *place, char pointer[ERROR_POINTER_SIZE])
{
    if (!place)
        return;
    char index[24];
    snprintf(index, sizeof index, "%zu", place->index);
    append_place(place->parent, pointer);
    json_pointer_append(pointer, place->key ? place->key : index);
}

void reader_pointer(const Reader *reader, const char *key, char pointer[ERROR_POINTER_SIZE])
{
    pointer[0] = 0;
    append_place(reader->place, pointer);
    if (key)
        json_pointer_append(pointer, key);
}

static void report(const Reader *reader, Error *error, ErrorKind kind, const char *key,
                   const char *format, va_list arguments) __attribute__((format(printf, 5, 0)));

static void report(const Reader *reader, Error *error, ErrorKind kind, const char *key,
                   const char *format, va_list arguments)
{
    char pointer[ERROR_POINTER_SIZE], detail[ERROR_DETAIL_SIZE];
    reader_pointer(reader, key, pointer);
    vsnprintf(detail, sizeof detail, format, arguments);
    error_fill(error, kind, 0, 0, pointer, "%s", detail);
}

void reader_report(Reader *reader, ErrorKind kind, const char *key, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(reader, reader->error, kind, key, format, arguments);
    va_end(arguments);
}

void reader_warn(Reader *reader, const char *key, const char *format, ...)
{
    Error warning;
    va_list arguments;
    va_start(arguments, format);
    report(reader, &warning, ERROR_NONE, key, format, arguments);
    va_end(arguments);
    warnings_add(reader->scene->warnings, warning.pointer, "%s", warning.detail);
}

void warnings_add(json_t *warnings, const char *pointer, const char *format, ...)
{
    if (!warnings || json_array_size(warnings) >= MOST_WARNINGS)
        return;
    char message[ERROR_DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(message, sizeof message, format, arguments);
    va_end(arguments);
    json_array_append_new(warnings, json_pack("{ss ss}", "pointer", pointer, "message", message));
}

bool reader_expected(Reader *reader, const char *what, const json_t *found)
{
    return reader_fail(reader, NULL, "expected %s, not %s", what, json_kind_name(found));
}

bool reader_unknown(Reader *reader, const char *key, const char *what, const char *word,
                    const char *const *known, size_t count)
{
    char pointer[ERROR_POINTER_SIZE];
    reader_pointer(reader, key, pointer);
    return unknown_word(reader->error, pointer, what, word, known, count);
}

void *reader_alloc(Reader *reader, size_t count, size_t size)
{
    void *memory = arena_alloc(reader->arena, count, size);
    if (!memory)
        error_no_memory(reader->error);
    return memory;
}

const char *reader_keep(Reader *reader, const char *string)
{
    const char *copy = arena_copy_string(reader->arena, string);
    if (!copy)
        error_no_memory(reader->error);
    return copy;
}

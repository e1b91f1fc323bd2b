/* The state of one reading of a scene: where it is in the document, and what it has seen. */
#pragma once

#include "renderer/scene/types.h"

/* One step of the way to the value being read, kept on the stack. */
typedef struct Place {
    const struct Place *parent;
    const char *key; /* NULL in a list */
    size_t index;
} Place;

typedef struct {
    Scene *scene;
    Arena *arena;
    const SceneOptions *options;
    Error *error;
    const Place *place;
    const Object *object; /* the one whose fields are being read */
    json_t *source_texts; /* each `src` seen so far, to its place in `sources` */
    Buffer sources;       /* of Source * */
} Reader;

static inline void reader_enter(Reader *reader, Place *place, const char *key, size_t index)
{
    *place = (Place){reader->place, key, index};
    reader->place = place;
}

/* Passes `ok` through. */
static inline bool reader_leave(Reader *reader, bool ok)
{
    reader->place = reader->place->parent;
    return ok;
}

/* Each of these speaks of the current place, or of its member `key` if that is not NULL. */
void reader_pointer(const Reader *reader, const char *key, char pointer[ERROR_POINTER_SIZE]);
void reader_report(Reader *reader, ErrorKind kind, const char *key, const char *format, ...)
    PRINTF_LIKE(4);
void reader_warn(Reader *reader, const char *key, const char *format, ...) PRINTF_LIKE(3);

#define reader_fail(reader, key, ...) \
    (reader_report(reader, ERROR_INVALID, key, __VA_ARGS__), error_failed())
#define reader_refuse(reader, key, ...) \
    (reader_report(reader, ERROR_LIMIT, key, __VA_ARGS__), error_failed())

/* These fail too: "expected …, not a string", and "unknown …; did you mean …?". */
bool reader_expected(Reader *reader, const char *what, const json_t *found);
bool reader_unknown(Reader *reader, const char *key, const char *what, const char *word,
                    const char *const *known, size_t count);

/* Zeroed memory with the scene's lifetime; NULL, with the error set, if there is none. */
void *reader_alloc(Reader *reader, size_t count, size_t size);
const char *reader_keep(Reader *reader, const char *string);

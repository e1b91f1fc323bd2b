/* The small JSON objects that graders write: compare's options, assignments and their tests. Each
 * error points to its key. */
#pragma once

#include <jansson.h>
#include <stddef.h>

#include "renderer/base/error.h"

typedef enum {
    KEY_WHOLE,  /* size_t */
    KEY_NUMBER, /* double */
    KEY_FLAG,   /* bool */
    KEY_TEXT,   /* const char *, borrowed */
    KEY_ANY,    /* json_t *, borrowed */
} KeyKind;

/* A table ends with a row of {0}. */
typedef struct {
    const char *name;
    KeyKind kind;
    bool required;
    size_t offset;
    double least, most;
} Key;

/* Stores what the object holds in `record`, and leaves the rest as it was. */
bool keys_read(json_t *object, const Key *keys, void *record, Error *error);

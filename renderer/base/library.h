/* Libraries that are loaded when first needed, because linking them would slow every start.
 *
 * A user lists its functions in a macro that takes another, LIST(X), and keeps them in a struct:
 *
 *     typedef struct { LIST(LIBRARY_MEMBER) } Functions;
 *     static const LibrarySymbol symbols[] = {LIST(LIBRARY_SYMBOL)};
 */
#pragma once

#include <stddef.h>

#include "renderer/base/error.h"

typedef struct {
    const char *name;
    size_t offset;
} LibrarySymbol;

#define LIBRARY_MEMBER(name) __typeof__(name) *(name);
#define LIBRARY_SYMBOL(name) {#name, offsetof(Functions, name)},
/* For a version in a file's name, from the library's own header. */
#define LIBRARY_VERSION(macro) LIBRARY_QUOTE(macro)
#define LIBRARY_QUOTE(text) #text

typedef struct {
    const char *file;
    const LibrarySymbol *symbols;
    size_t count;
    void *functions; /* the struct to fill */
    bool is_loaded;
} Library;

/* Any thread may call it, and must before it uses the functions. The library stays loaded. */
bool library_load(Library *library, Error *error);

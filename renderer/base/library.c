#include "renderer/base/library.h"

#include <dlfcn.h>
#include <string.h>

bool library_load(const char *file, const LibrarySymbol *symbols, size_t count, void *functions,
                  Error *error)
{
    void *library = dlopen(file, RTLD_NOW), *found = library;
    for (size_t i = 0; found && i < count; i++) {
        found = dlsym(library, symbols[i].name);
        memcpy((char *)functions + symbols[i].offset, &found, sizeof found);
    }
    return found ||
           error_set(error, ERROR_SYSTEM, "cannot load %s; install it: %s", file, dlerror());
}

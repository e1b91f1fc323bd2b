#include "renderer/base/library.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static bool look_up(const Library *library)
{
    void *handle = dlopen(library->file, RTLD_NOW), *found = handle;
    for (size_t i = 0; found && i < library->count; i++) {
        found = dlsym(handle, library->symbols[i].name);
        memcpy((char *)library->functions + library->symbols[i].offset, &found, sizeof found);
    }
    return found != NULL;
}

bool library_load(Library *library, Error *error)
{
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    bool ok = library->is_loaded = library->is_loaded || look_up(library);
    pthread_mutex_unlock(&lock);
    return ok || error_set(error, ERROR_SYSTEM, "a library is missing; install it: %s", dlerror());
}

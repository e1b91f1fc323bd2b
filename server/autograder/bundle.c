#include "server/autograder/bundle.h"

#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>

#include "renderer/image/image.h"
#include "server/autograder/tree.h"
#include "server/version.h"

/* A zip or a repository may have lost the loader's right to be run. */
#define SCRIPT                                                                         \
    "#!/bin/sh\n"                                                                      \
    "# Starts Candela with the libraries beside it, and with none of this system's.\n" \
    "here=$(dirname \"$0\")\n"                                                         \
    "loader=$here/%s\n"                                                                \
    "[ -x \"$loader\" ] || chmod +x \"$loader\"\n"                                     \
    "exec \"$loader\" --inhibit-cache --library-path \"$here\" \"$here/program\" \"$@\"\n"

/* A reader loads its library as soon as it has seen its format's first bytes. */
static bool load_image_libraries(Error *error)
{
    static const char *const starts[] = {"\x89PNG", "\xFF\xD8\xFF"};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        Image image;
        if (!image_measure(bytes_of_string(starts[i]), &image, error) && error_is_ours(error))
            return false;
    }
    return true;
}

typedef struct {
    StringList paths;
    const char *loader;
} Loaded;

/* The program itself, and the kernel's own library, have no path here. */
static int note_library(struct dl_phdr_info *library, size_t size, void *context)
{
    (void)size;
    Loaded *loaded = context;
    if (strchr(library->dlpi_name, '/') && strings_add(&loaded->paths, library->dlpi_name) &&
        library->dlpi_addr == getauxval(AT_BASE))
        loaded->loader = basename(library->dlpi_name);
    return 0;
}

static bool copy_into(const char *folder, const char *name, const char *from, Error *error)
{
    char *path = string_printf("%s/%s", folder, name);
    bool ok = path ? tree_copy_file(from, path, error) : error_no_memory(error);
    free(path);
    return ok;
}

static bool write_notice(const char *folder, const StringList *libraries, Error *error)
{
    Buffer text = {0};
    buffer_printf(
        &text,
        "\"program\" is Candela " CANDELA_VERSION ", under the MIT licence.\n"
        "The libraries are unchanged copies of the files below, each under its own licence.\n"
        "On Debian, the licences are in /usr/share/doc/PACKAGE/copyright. If you pass this\n"
        "folder on to others, add them, and follow their terms.\n\n");
    for (size_t i = 0; i < libraries->count; i++)
        buffer_printf(&text, "%s\n", libraries->items[i]);
    return tree_write_text(folder, "NOTICE", &text, error);
}

bool bundle_write(const char *folder, Error *error)
{
    if (!load_image_libraries(error))
        return false;
    Loaded loaded = {0};
    dl_iterate_phdr(note_library, &loaded);
    Buffer script = {0};
    bool ok =
        (!loaded.paths.failed || error_no_memory(error)) &&
        (loaded.loader || error_set(error, ERROR_SYSTEM,
                                    "a packed Candela cannot pack itself; use an installed one")) &&
        copy_into(folder, "program", "/proc/self/exe", error);
    for (size_t i = 0; ok && i < loaded.paths.count; i++)
        ok = copy_into(folder, basename(loaded.paths.items[i]), loaded.paths.items[i], error);
    if (ok)
        buffer_printf(&script, SCRIPT, loaded.loader);
    ok = ok && tree_write_text(folder, BUNDLE_SCRIPT, &script, error) &&
         write_notice(folder, &loaded.paths, error);
    strings_free(&loaded.paths);
    return ok;
}

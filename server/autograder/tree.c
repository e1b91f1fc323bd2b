#include "server/autograder/tree.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/file.h"

static bool fail_at(const char *verb, const char *path, Error *error)
{
    ErrorKind kind = errno == ENOSPC || errno == EDQUOT ? ERROR_FULL
                     : errno == ENOMEM                  ? ERROR_NO_MEMORY
                     : errno == ENOENT                  ? ERROR_NOT_FOUND
                                                        : ERROR_INVALID;
    return error_set(error, kind, "cannot %s %.300s: %s", verb, path, strerror(errno));
}

char *tree_create_scratch(Error *error)
{
    const char *temporary = getenv("TMPDIR");
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/candela-XXXXXX",
             temporary && *temporary ? temporary : "/tmp");
    char *path = mkdtemp(pattern) ? realpath(pattern, NULL) : NULL;
    if (!path)
        error_set(error, ERROR_SYSTEM, "cannot make %s: %s", pattern, strerror(errno));
    return path;
}

/* Folders that lie too deep for recursion are moved up to the top, and wait for another pass. */
typedef struct {
    int top;
    size_t moved;
} Removal;

static void remove_at(int parent, const char *name, int depth, Removal *removal)
{
    if (unlinkat(parent, name, 0) == 0 || errno != EISDIR)
        return;
    if (fchmodat(parent, name, 0700, 0) != 0 && errno == ENOENT)
        return;
    if (depth > TREE_MOST_DEPTH) {
        char spare[32];
        snprintf(spare, sizeof spare, ".deep-%zu", removal->moved);
        removal->moved += renameat(parent, name, removal->top, spare) == 0;
        return;
    }
    int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    DIR *folder = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    if (depth == 0)
        removal->top = descriptor;
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            remove_at(descriptor, entry->d_name, depth + 1, removal);
    if (folder)
        closedir(folder);
    else if (descriptor >= 0)
        close(descriptor);
    unlinkat(parent, name, AT_REMOVEDIR);
}

void tree_remove(const char *path)
{
    Removal removal = {0};
    for (size_t moved = SIZE_MAX; path && moved != removal.moved;) {
        moved = removal.moved;
        remove_at(AT_FDCWD, path, 0, &removal);
    }
}

bool tree_make_parents(const char *path, Error *error)
{
    char *folder = path_folder(path);
    if (!folder)
        return error_no_memory(error);
    bool ok = mkdir(folder, 0777) == 0 || errno == EEXIST;
    if (!ok && errno == ENOENT && strcmp(folder, path) != 0)
        ok = tree_make_parents(folder, error) &&
             (mkdir(folder, 0777) == 0 || errno == EEXIST || fail_at("make", folder, error));
    else if (!ok)
        fail_at("make", folder, error);
    free(folder);
    return ok;
}

int tree_create_file(const char *path, mode_t mode, Error *error)
{
    if (!tree_make_parents(path, error))
        return -1;
    int descriptor = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, mode);
    if (descriptor < 0)
        fail_at("write", path, error);
    return descriptor;
}

bool tree_write_descriptor(int descriptor, Bytes contents, Error *error)
{
    for (size_t done = 0; done < contents.size;) {
        ssize_t count = write(descriptor, contents.data + done, contents.size - done);
        if (count < 0 && errno != EINTR)
            return error_set(error, errno == ENOSPC ? ERROR_FULL : ERROR_SYSTEM, "cannot write: %s",
                             strerror(errno));
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

bool tree_write_file(const char *path, Bytes contents, mode_t mode, Error *error)
{
    int descriptor = tree_create_file(path, mode, error);
    if (descriptor < 0)
        return false;
    bool ok = tree_write_descriptor(descriptor, contents, error);
    return (close(descriptor) == 0 || fail_at("write", path, error)) && ok;
}

bool tree_write_text(const char *folder, const char *name, Buffer *text, Error *error)
{
    char *path = string_printf("%s/%s", folder, name);
    mode_t mode = bytes_start_with(buffer_bytes(text), "#!") ? 0777 : 0666;
    bool ok = path && !text->failed ? tree_write_file(path, buffer_bytes(text), mode, error)
                                    : error_no_memory(error);
    free(path);
    buffer_free(text);
    return ok;
}

static bool copy_descriptor(int source, const char *from, const char *to, Error *error)
{
    struct stat status;
    uint8_t chunk[1 << 16];
    ssize_t count = fstat(source, &status) == 0 ? read(source, chunk, sizeof chunk) : -1;
    if (count < 0)
        return fail_at("read", from, error);
    bool runs = (status.st_mode & S_IXUSR) || bytes_start_with((Bytes){chunk, (size_t)count}, "#!");
    int copy = tree_create_file(to, runs ? 0777 : 0666, error);
    if (copy < 0)
        return false;
    while (count > 0 && tree_write_descriptor(copy, (Bytes){chunk, (size_t)count}, error))
        count = read(source, chunk, sizeof chunk);
    bool ok = count == 0 || (count < 0 && fail_at("read", from, error));
    futimens(copy, (struct timespec[]){status.st_mtim, status.st_mtim});
    return (close(copy) == 0 || fail_at("write", to, error)) && ok;
}

bool tree_copy_file(const char *from, const char *to, Error *error)
{
    int source = open(from, O_RDONLY | O_CLOEXEC);
    if (source < 0)
        return fail_at("read", from, error);
    bool ok = copy_descriptor(source, from, to, error);
    close(source);
    return ok;
}

/* Goes down one name at a time, since O_NOFOLLOW minds only the last. Takes over `folder`. */
static int open_below(int folder, const char *relative)
{
    while (folder >= 0 && *(relative += strspn(relative, "/"))) {
        char name[NAME_MAX + 2];
        size_t length = strcspn(relative, "/");
        snprintf(name, sizeof name, "%.*s", (int)length, relative);
        relative += length;
        int next = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
        int reason = errno;
        close(folder);
        errno = reason;
        folder = next;
    }
    return folder;
}

/* A pipe would never end, and a link could lead to the answers. */
bool tree_read_file(const char *folder, const char *relative, size_t most, Buffer *contents,
                    Error *error)
{
    struct stat status;
    int descriptor = open_below(open(folder, O_PATH | O_CLOEXEC), relative);
    if (descriptor < 0 && errno != ELOOP)
        return error_set(error, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_INVALID, "%s",
                         strerror(errno));
    bool ok = descriptor >= 0 && fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode)
                  ? file_read_descriptor(descriptor, most, contents, error)
                  : error_set(error, ERROR_INVALID, "it is not a plain file");
    if (descriptor >= 0)
        close(descriptor);
    return ok;
}

static int by_name(const void *a, const void *b)
{
    return strverscmp(*(char *const *)a, *(char *const *)b);
}

bool tree_list(const char *folder, StringList *names, Error *error)
{
    DIR *listing = opendir(folder);
    if (!listing)
        return fail_at("list", folder, error);
    for (const struct dirent *entry; (entry = readdir(listing));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            strings_add(names, entry->d_name);
    closedir(listing);
    if (names->count > 0)
        qsort(names->items, names->count, sizeof(char *), by_name);
    return !names->failed || error_no_memory(error);
}

typedef struct {
    TreeVisit *visit;
    void *context;
    size_t root_length;
} Walk;

static bool walk_folder(const Walk *walk, const char *folder, int depth, Error *error)
{
    StringList names = {0};
    bool ok = tree_list(folder, &names, error) || (depth > 0 && error->kind != ERROR_NO_MEMORY);
    for (size_t i = 0; ok && i < 2 * names.count; i++) {
        bool is_folders_turn = i >= names.count;
        char *path =
            string_printf("%s/%s", folder, names.items[is_folders_turn ? i - names.count : i]);
        TreeEntry entry = {path, .relative = path ? path + walk->root_length + 1 : NULL};
        if (!path)
            ok = error_no_memory(error);
        else if (lstat(path, &entry.status) == 0 &&
                 S_ISDIR(entry.status.st_mode) == is_folders_turn)
            ok = walk->visit(walk->context, &entry, error) &&
                 (!is_folders_turn || entry.skip || depth == TREE_MOST_DEPTH ||
                  walk_folder(walk, path, depth + 1, error));
        free(path);
    }
    strings_free(&names);
    return ok;
}

bool tree_walk(const char *root, TreeVisit *visit, void *context, Error *error)
{
    return walk_folder(&(Walk){visit, context, strlen(root)}, root, 0, error);
}

bool path_is_within(const char *path, const char *folder)
{
    size_t length = strlen(folder);
    return strncmp(path, folder, length) == 0 &&
           (!path[length] || path[length] == '/' || (length > 0 && folder[length - 1] == '/'));
}

char *path_absolute(const char *path)
{
    char *here = path[0] == '/' ? strdup("") : getcwd(NULL, 0);
    char *whole = here ? string_printf("/%s/%s", here, path) : NULL, *end = whole;
    for (const char *name = whole; name && *(name += strspn(name, "/"));) {
        size_t length = strcspn(name, "/");
        if (length == 2 && name[0] == '.' && name[1] == '.') {
            while (end > whole && *--end != '/') {
            }
        } else if (length != 1 || name[0] != '.') {
            *end++ = '/';
            memmove(end, name, length);
            end += length;
        }
        name += length;
    }
    if (whole)
        end[end == whole] = 0;
    free(here);
    return whole;
}

char *path_relative(const char *folder, const char *path)
{
    Buffer way = {0};
    char *base = strdup(folder), *slash;
    while (base && !path_is_within(path, base) && (slash = strrchr(base, '/'))) {
        buffer_printf(&way, "../");
        *slash = 0;
    }
    const char *rest = base ? path + strlen(base) : "";
    if (!base || !buffer_printf(&way, "%s", rest + strspn(rest, "/")))
        buffer_free(&way);
    free(base);
    return (char *)way.data;
}

size_t paths_common_folder(const StringList *paths)
{
    size_t common = SIZE_MAX;
    for (size_t i = 0; i < paths->count; i++) {
        const char *path = paths->items[i];
        size_t shared = 0;
        for (size_t at = 0; at < common && path[at] && path[at] == paths->items[0][at]; at++)
            shared = path[at] == '/' ? at + 1 : shared;
        common = shared;
    }
    return paths->count > 0 ? common : 0;
}

/* A path such as "../scenes/wood.png" needs the folder that it climbs to, as well as its end. */
static bool list_places(const StringList *paths, StringList *places)
{
    const char *slash = strrchr(paths->items[0], '/');
    size_t start = slash ? (size_t)(slash + 1 - paths->items[0]) : 0;
    for (size_t i = 0; i < paths->count; i++)
        strings_adopt(places, path_absolute(paths->items[i]));
    for (size_t i = 1; i < paths->count; i++) {
        const char *path = paths->items[i];
        const char *up = path + (strncmp(path, paths->items[0], start) == 0 ? start : 0);
        for (; (up = strstr(up, "../")); up += 3) {
            char *passed = string_printf("%.*s/any", (int)(up + 2 - path), path);
            strings_adopt(places, passed ? path_absolute(passed) : NULL);
            free(passed);
        }
    }
    return !places->failed;
}

bool tree_mirror(const StringList *paths, const char *folder, StringList *names, Error *error)
{
    StringList places = {0};
    bool ok = list_places(paths, &places) || error_no_memory(error);
    size_t common = paths_common_folder(&places);
    for (size_t i = 0; ok && i < paths->count; i++) {
        char *copy = string_printf("%s/%s", folder, places.items[i] + common);
        ok = copy && strings_add(names, places.items[i] + common)
                 ? access(copy, F_OK) == 0 || tree_copy_file(paths->items[i], copy, error)
                 : error_no_memory(error);
        free(copy);
    }
    strings_free(&places);
    return ok;
}

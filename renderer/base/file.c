#include "renderer/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool fail_with_errno(Error *error)
{
    return error_set(error, errno == ENOENT ? ERROR_NOT_FOUND : ERROR_SYSTEM, "%s",
                     strerror(errno));
}

bool file_read_descriptor(int descriptor, size_t most, Buffer *contents, Error *error)
{
    struct stat status;
    size_t expected = fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    for (size_t total = 0; total <= most && expected <= most;) {
        size_t step = total <= expected ? expected - total + 4096 : 65536;
        if (!buffer_reserve(contents, total == expected ? 1 : step))
            return error_no_memory(error);
        size_t room = contents->capacity - contents->size - 1;
        ssize_t count = read(descriptor, contents->data + contents->size, room);
        if (count == 0)
            return true;
        if (count < 0 && errno != EINTR)
            return fail_with_errno(error);
        if (count > 0) {
            buffer_extend(contents, (size_t)count);
            total += (size_t)count;
        }
    }
    return error_set(error, ERROR_LIMIT, "the file is larger than the limit of %zu bytes", most);
}

static _Thread_local Buffer *recorded_paths;

void file_record_paths(Buffer *paths)
{
    recorded_paths = paths;
}

bool file_read(const char *path, size_t most, Buffer *contents, Error *error)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return fail_with_errno(error);
    if (recorded_paths)
        buffer_append(recorded_paths, path, strlen(path) + 1);
    bool ok = file_read_descriptor(descriptor, most, contents, error);
    close(descriptor);
    return ok;
}

bool path_is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
}

char *path_join(const char *folder, const char *path)
{
    char *joined;
    if (path[0] == '/' || strcmp(folder, ".") == 0)
        return strdup(path);
    return asprintf(&joined, "%s/%s", folder, path) < 0 ? NULL : joined;
}

char *path_folder(const char *path)
{
    const char *slash = strrchr(path, '/');
    if (!slash)
        return strdup(".");
    return strndup(path, slash == path ? 1 : (size_t)(slash - path));
}

#include "server/cli/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "renderer/base/json.h"

static bool is_standard(const char *path)
{
    return strcmp(path, "-") == 0;
}

bool input_read(const char *path, size_t most, Buffer *contents, Error *error)
{
    return is_standard(path) ? file_read_descriptor(STDIN_FILENO, most, contents, error)
                             : file_read(path, most, contents, error);
}

Scene *input_read_scene(const char *path, SceneOptions options, Error *error)
{
    Buffer file = {0};
    Scene *scene = NULL;
    char *folder = path_folder(path);
    options.folder = folder;
    if (!folder)
        error_no_memory(error);
    else if (input_read(path, options.limits->scene_bytes, &file, error))
        scene = scene_read(buffer_bytes(&file), &options, error);
    free(folder);
    buffer_free(&file);
    return scene;
}

static bool fail_to_write(Error *error)
{
    return error_set(error, errno == ENOSPC ? ERROR_FULL : ERROR_SYSTEM, "cannot write: %s",
                     strerror(errno));
}

bool output_check(const char *path, Error *error)
{
    struct stat status;
    if (is_standard(path))
        return true;
    if (stat(path, &status) == 0) {
        errno = EISDIR;
        return (!S_ISDIR(status.st_mode) && access(path, W_OK) == 0) || fail_to_write(error);
    }
    char *folder = path_folder(path);
    bool ok = (folder && access(folder, W_OK | X_OK) == 0) || fail_to_write(error);
    free(folder);
    return ok;
}

static bool write_all(int descriptor, Bytes contents, Error *error)
{
    for (size_t done = 0; done < contents.size;) {
        ssize_t count = write(descriptor, contents.data + done, contents.size - done);
        if (count < 0 && errno != EINTR)
            return fail_to_write(error);
        done += count > 0 ? (size_t)count : 0;
    }
    return true;
}

static bool write_and_close(int descriptor, Bytes contents, Error *error)
{
    if (descriptor < 0)
        return fail_to_write(error);
    bool ok = write_all(descriptor, contents, error);
    return (close(descriptor) == 0 || fail_to_write(error)) && ok;
}

/* ext4 takes a millisecond to rename over a file, because it starts writing out the new one. */
static bool put_in_place(const char *draft, const char *path, bool replacing)
{
    if (!replacing || renameat2(AT_FDCWD, draft, AT_FDCWD, path, RENAME_EXCHANGE) != 0)
        return rename(draft, path) == 0;
    unlink(draft);
    return true;
}

/* `old` is the file that is there now, or NULL. */
static bool replace(const char *path, const struct stat *old, Bytes contents, Error *error)
{
    char *draft;
    if (asprintf(&draft, "%s.%ld.part", path, (long)getpid()) < 0)
        return error_no_memory(error);
    unlink(draft);
    int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor >= 0 && old)
        fchmod(descriptor, old->st_mode & 0777);
    bool ok = write_and_close(descriptor, contents, error) &&
              (put_in_place(draft, path, old != NULL) || fail_to_write(error));
    if (!ok)
        unlink(draft);
    free(draft);
    return ok;
}

bool output_write(const char *path, Bytes contents, Error *error)
{
    struct stat old;
    if (is_standard(path))
        return write_all(STDOUT_FILENO, contents, error);
    if (stat(path, &old) != 0)
        return replace(path, NULL, contents, error);
    if (!S_ISREG(old.st_mode))
        return write_and_close(open(path, O_WRONLY | O_CLOEXEC), contents, error);
    char *target = realpath(path, NULL); /* a symbolic link stays one */
    bool ok = target ? replace(target, &old, contents, error) : fail_to_write(error);
    free(target);
    return ok;
}

bool output_write_json(const char *path, json_t *value, Error *error)
{
    Buffer text = {0};
    bool ok = value && json_write(value, JSON_INDENT(2), &text) && buffer_append(&text, "\n", 1);
    ok = ok ? output_write(path, buffer_bytes(&text), error) : error_no_memory(error);
    json_decref(value);
    buffer_free(&text);
    return ok;
}

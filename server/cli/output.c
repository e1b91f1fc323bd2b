#include "server/cli/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "renderer/base/json.h"

static bool fail_to_write(Error *error)
{
    return error_set(error, errno == ENOSPC ? ERROR_FULL : ERROR_SYSTEM, "cannot write: %s",
                     strerror(errno));
}

bool output_would_replace(const char *path, const char *other)
{
    struct stat a, b;
    return path && other && !path_is_standard(path) && stat(path, &a) == 0 && S_ISREG(a.st_mode) &&
           stat(other, &b) == 0 && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool output_check(const char *path, Error *error)
{
    struct stat status;
    if (path_is_standard(path))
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

/* Some file systems report a failed write only when a descriptor is closed. */
static bool check_written(int descriptor, Error *error)
{
    int copy = dup(descriptor);
    return (copy >= 0 && close(copy) == 0) || fail_to_write(error);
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

/* Where a regular file is, or will be: a symbolic link stays one. */
typedef struct {
    char *path; /* NULL for anything else, or if it cannot be found */
    bool exists;
    mode_t mode;
} Target;

static Target target_of(const char *path)
{
    struct stat old;
    if (stat(path, &old) != 0)
        return (Target){strdup(path), .exists = false};
    return (Target){S_ISREG(old.st_mode) ? realpath(path, NULL) : NULL, true, old.st_mode};
}

/* Makes a file at `draft`, which will replace `target`. */
typedef bool Drafter(const char *draft, const Target *target, const void *source, Error *error);

static bool replace(const Target *target, Drafter *make_draft, const void *source, Error *error)
{
    char *draft;
    if (!target->path)
        return fail_to_write(error);
    if (asprintf(&draft, "%s.%ld.part", target->path, (long)getpid()) < 0)
        return error_no_memory(error);
    unlink(draft);
    bool ok = make_draft(draft, target, source, error) &&
              (put_in_place(draft, target->path, target->exists) || fail_to_write(error));
    if (!ok)
        unlink(draft);
    free(draft);
    return ok;
}

/* Passes the descriptor through. */
static int keep_mode(int descriptor, const Target *target)
{
    if (descriptor >= 0 && target->exists)
        fchmod(descriptor, target->mode & 0777);
    return descriptor;
}

static bool draft_from_bytes(const char *draft, const Target *target, const void *bytes,
                             Error *error)
{
    int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    return write_and_close(keep_mode(descriptor, target), *(const Bytes *)bytes, error);
}

bool output_write(const char *path, Bytes contents, Error *error)
{
    if (path_is_standard(path))
        return write_all(STDOUT_FILENO, contents, error);
    Target target = target_of(path);
    bool ok = target.exists && !S_ISREG(target.mode)
                  ? write_and_close(open(path, O_WRONLY | O_CLOEXEC), contents, error)
                  : replace(&target, draft_from_bytes, &contents, error);
    free(target.path);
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

static int open_nameless(const char *path)
{
    if (path_is_standard(path))
        return -1;
    Target target = target_of(path);
    char *folder = target.path ? path_folder(target.path) : NULL;
    int descriptor = folder ? open(folder, O_RDWR | O_TMPFILE | O_CLOEXEC, 0666) : -1;
    free(folder);
    free(target.path);
    return descriptor;
}

Output output_of(const char *path)
{
    return (Output){path, .nameless = -1};
}

/* The file is made at the first piece, when other threads have work to do meanwhile. */
bool output_append(void *output, Bytes piece, Error *error)
{
    Output *o = output;
    if (o->nameless < 0 && o->held.size == 0)
        o->nameless = open_nameless(o->path);
    bool ok = o->nameless >= 0
                  ? write_all(o->nameless, piece, error)
                  : buffer_append(&o->held, piece.data, piece.size) || error_no_memory(error);
    o->has_failed |= !ok;
    return ok;
}

static bool draft_from_copy(const char *draft, const Target *target, int descriptor, Error *error)
{
    size_t size = (size_t)lseek(descriptor, 0, SEEK_END);
    void *data = mmap(NULL, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (data == MAP_FAILED)
        return fail_to_write(error);
    bool ok = draft_from_bytes(draft, target, &(Bytes){data, size}, error);
    munmap(data, size);
    return ok;
}

/* Linking needs /proc, and a sandbox may forbid it. */
static bool draft_from_nameless(const char *draft, const Target *target, const void *source,
                                Error *error)
{
    int descriptor = keep_mode(*(const int *)source, target);
    char entry[32];
    snprintf(entry, sizeof entry, "/proc/self/fd/%d", descriptor);
    if (!check_written(descriptor, error))
        return false;
    return linkat(AT_FDCWD, entry, AT_FDCWD, draft, AT_SYMLINK_FOLLOW) == 0 ||
           draft_from_copy(draft, target, descriptor, error);
}

bool output_finish(Output *output, Error *error)
{
    if (output->nameless < 0)
        return output_write(output->path, buffer_bytes(&output->held), error);
    Target target = target_of(output->path);
    bool ok = replace(&target, draft_from_nameless, &output->nameless, error);
    free(target.path);
    return ok;
}

void output_free(Output *output)
{
    if (output->nameless >= 0)
        close(output->nameless);
    buffer_free(&output->held);
}

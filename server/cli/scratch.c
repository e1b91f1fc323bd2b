#include "server/cli/scratch.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/base/file.h"

/* Only these are ever removed, in case the folder is really someone's own. A store locks its
 * folder, so the lock here is a file. */
static const char lock_file[] = "lock";
static const char *const databases[] = {"candela.db", "cache.db"};
static const char *const endings[] = {"", "-wal", "-shm", "-journal"};

static void empty(int folder)
{
    for (size_t i = 0; i < COUNT_OF(databases) * COUNT_OF(endings); i++) {
        char name[32];
        snprintf(name, sizeof name, "%s%s", databases[i / COUNT_OF(endings)],
                 endings[i % COUNT_OF(endings)]);
        unlinkat(folder, name, 0);
    }
}

bool scratch_open(Scratch *scratch, const char *path, Error *error)
{
    int folder = mkdir(path, 0700) == 0 || errno == EEXIST
                     ? open(path, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)
                     : -1;
    int lock = folder < 0
                   ? -1
                   : openat(folder, lock_file, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    if (lock >= 0 && flock(lock, LOCK_EX | LOCK_NB) == 0 && (scratch->path = strdup(path))) {
        scratch->descriptor = folder;
        scratch->lock = lock;
        empty(folder);
        return true;
    }
    error_set(error, ERROR_SYSTEM, "cannot work in %s: %s", path,
              errno == EWOULDBLOCK ? "another command is using it" : strerror(errno));
    if (lock >= 0)
        close(lock);
    if (folder >= 0)
        close(folder);
    return false;
}

bool scratch_open_temporary(Scratch *scratch, Error *error)
{
    const char *chosen = getenv("TMPDIR"), *parent = chosen && chosen[0] ? chosen : "/var/tmp";
    char *path = path_join(parent, "candela-XXXXXX");
    bool ok = (path || error_no_memory(error)) &&
              (mkdtemp(path) || error_set(error, ERROR_SYSTEM, "cannot work in %s: %s; set TMPDIR",
                                          parent, strerror(errno))) &&
              scratch_open(scratch, path, error);
    free(path);
    return ok;
}

void scratch_close(Scratch *scratch)
{
    if (!scratch->path)
        return;
    empty(scratch->descriptor);
    unlinkat(scratch->descriptor, lock_file, 0);
    rmdir(scratch->path);
    close(scratch->lock);
    close(scratch->descriptor);
    free(scratch->path);
    *scratch = (Scratch){0};
}

#include "server/autograder/usage.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/autograder/tree.h"

/* Field `number` of /proc/PID/stat, by proc(5)'s count. `rest` is what follows the second. */
static long field_of(const char *rest, int number)
{
    for (int field = 2; rest && field < number; field++)
        rest = strchr(rest + 1, ' ');
    return rest ? strtol(rest, NULL, 10) : 0;
}

static bool read_process(int proc, const char *name, ProcessState *process)
{
    enum { PARENT = 4, GROUP = 5, THREADS = 20, RESIDENT_PAGES = 24 };
    char path[32], text[1024];
    size_t digits = strspn(name, "0123456789");
    if (digits == 0 || digits > 16)
        return false;
    memcpy(mempcpy(path, name, digits), "/stat", sizeof "/stat");
    int file = openat(proc, path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    ssize_t size = read(file, text, sizeof text - 1);
    close(file);
    text[size > 0 ? size : 0] = 0;
    const char *rest = strrchr(text, ')'); /* the program's own name may hold anything */
    *process = (ProcessState){(pid_t)strtol(name, NULL, 10), (pid_t)field_of(rest, PARENT),
                              (pid_t)field_of(rest, GROUP), (size_t)field_of(rest, THREADS),
                              (size_t)field_of(rest, RESIDENT_PAGES) * (size_t)getpagesize()};
    return rest != NULL;
}

void usage_visit_processes(void (*visit)(void *context, const ProcessState *process), void *context)
{
    int proc = open("/proc", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (proc < 0)
        return;
    _Alignas(struct dirent64) char entries[8192];
    for (ssize_t size; (size = getdents64(proc, entries, sizeof entries)) > 0;) {
        for (ssize_t at = 0; at < size;) {
            const struct dirent64 *entry = (const struct dirent64 *)(entries + at);
            ProcessState process;
            if (read_process(proc, entry->d_name, &process))
                visit(context, &process);
            at += entry->d_reclen;
        }
    }
    close(proc);
}

/* Even an empty file uses something up. */
static size_t size_on_disk(const struct stat *status)
{
    enum { UNIT = 512, BLOCK = 4096 };
    return status->st_blocks * UNIT > BLOCK ? (size_t)status->st_blocks * UNIT : BLOCK;
}

static size_t nameless_files_of(pid_t process)
{
    char path[32];
    snprintf(path, sizeof path, "/proc/%ld/fd", (long)process);
    DIR *files = opendir(path);
    size_t bytes = 0;
    struct stat status;
    for (const struct dirent *entry; files && (entry = readdir(files));)
        if (fstatat(dirfd(files), entry->d_name, &status, 0) == 0 && S_ISREG(status.st_mode) &&
            status.st_nlink == 0)
            bytes += size_on_disk(&status);
    if (files)
        closedir(files);
    return bytes;
}

static void collect(void *list, const ProcessState *process)
{
    buffer_append(list, process, sizeof *process);
}

Usage usage_of_descendants(pid_t ancestor)
{
    Buffer list = {0};
    usage_visit_processes(collect, &list);
    ProcessState *all = (ProcessState *)list.data;
    size_t count = list.size / sizeof *all, found = 0;
    Usage usage = {0};
    /* Breadth first: the descendants found so far are moved to the front, and are the queue. */
    for (size_t next = 0; next <= found; next++) {
        pid_t parent = next == 0 ? ancestor : all[next - 1].id;
        for (size_t i = found; i < count; i++) {
            ProcessState child = all[i];
            if (child.parent != parent)
                continue;
            all[i] = all[found];
            all[found++] = child;
            usage.memory += child.resident_bytes;
            usage.threads += child.threads;
            usage.disk += nameless_files_of(child.id);
        }
    }
    buffer_free(&list);
    return usage;
}

typedef struct {
    size_t bytes, most;
    bool is_filtered; /* by the owner and the time below */
    uid_t owner;
    time_t since;
} Tally;

/* Not tree_walk: the program is still running, and may swap a folder for a link at any moment. */
static void tally_folder(Tally *tally, int parent, const char *name, int depth)
{
    int descriptor = openat(parent, name, O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC);
    if (depth > TREE_MOST_DEPTH || (descriptor < 0 && errno == EACCES))
        tally->bytes += tally->most + 1;
    DIR *folder = descriptor >= 0 ? fdopendir(descriptor) : NULL;
    for (const struct dirent *entry;
         folder && tally->bytes <= tally->most && (entry = readdir(folder));) {
        struct stat status;
        if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
            continue;
        if (fstatat(descriptor, entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0) {
            tally->bytes += errno == EACCES ? tally->most + 1 : 0;
        } else if (!tally->is_filtered ||
                   (status.st_uid == tally->owner && status.st_ctime >= tally->since)) {
            tally->bytes += size_on_disk(&status);
            if (S_ISDIR(status.st_mode))
                tally_folder(tally, descriptor, entry->d_name, depth + 1);
        }
    }
    if (folder)
        closedir(folder);
    else if (descriptor >= 0)
        close(descriptor);
}

size_t usage_of_folder(const char *path, size_t most)
{
    Tally tally = {.most = most};
    tally_folder(&tally, AT_FDCWD, path, 0);
    return tally.bytes;
}

size_t usage_of_shared_folders(uid_t user, time_t since, size_t most)
{
    static const char *const shared[] = {"/tmp", "/var/tmp", "/dev/shm"};
    Tally tally = {0, most, true, user, since};
    for (size_t i = 0; i < COUNT_OF(shared); i++)
        tally_folder(&tally, AT_FDCWD, shared[i], 0);
    return tally.bytes;
}

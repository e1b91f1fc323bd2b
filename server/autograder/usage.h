/* What a running program and its children use of the machine, read from /proc and from the disk. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

typedef struct {
    pid_t id, parent, group;
    size_t threads, resident_bytes;
} ProcessState;

/* Calls `visit` for every process in sight. It takes no lock and allocates nothing, so the child of
 * a fork may call it. */
void usage_visit_processes(void (*visit)(void *context, const ProcessState *process),
                           void *context);

typedef struct {
    size_t memory, disk; /* bytes */
    size_t threads;      /* a process has at least one */
} Usage;

/* Adds up the descendants of `ancestor`. Their `disk` is the files that they hold open and that
 * have no name. */
Usage usage_of_descendants(pid_t ancestor);

/* The bytes on disk below `path`. Counting stops once it passes `most`, and a tree that is too deep
 * or cannot be read counts as past it. */
size_t usage_of_folder(const char *path, size_t most);
/* The same for what `user` has written since then in the folders that anyone may write in. */
size_t usage_of_shared_folders(uid_t user, time_t since, size_t most);

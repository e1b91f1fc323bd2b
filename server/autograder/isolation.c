#include "server/autograder/isolation.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "server/autograder/other_user.h"
#include "server/autograder/sandbox.h"
#include "server/autograder/tree.h"

static void add_real_path(StringList *paths, const char *path)
{
    char real[PATH_MAX];
    if (realpath(path, real) && !strings_have(paths, real))
        strings_add(paths, real);
}

/* Adds the real path of each program of this name on the PATH. */
static void search_path(const char *command, StringList *found)
{
    const char *folders = getenv("PATH");
    for (const char *at = folders ? folders : "/usr/bin:/bin"; *at; at += *at == ':') {
        char path[PATH_MAX];
        int length = (int)strcspn(at, ":");
        snprintf(path, sizeof path, "%.*s/%s", length, at, command);
        if (path[0] == '/' && access(path, X_OK) == 0)
            add_real_path(found, path);
        at += length;
    }
}

/* For a file that is yet to be written. */
static void add_future_path(StringList *paths, const char *path)
{
    char real[PATH_MAX], *folder = path_folder(path);
    paths->failed |= !folder;
    if (folder && realpath(folder, real))
        strings_printf(paths, "%s/%s", real[1] ? real : "", basename(path));
    free(folder);
}

/* A result that is a device, such as /dev/stdout, is nothing to hide. */
static bool list_hidden(Isolation *isolation)
{
    struct stat status;
    for (size_t i = 0; i < isolation->secrets.count; i++)
        add_real_path(&isolation->hidden, isolation->secrets.items[i]);
    for (size_t i = 0; i < isolation->results.count; i++) {
        const char *path = isolation->results.items[i];
        if (stat(path, &status) != 0)
            add_future_path(&isolation->hidden, path);
        else if (S_ISREG(status.st_mode) || S_ISDIR(status.st_mode))
            add_real_path(&isolation->hidden, path);
    }
    search_path("candela", &isolation->hidden);
    /* A packed Candela is started through the C library's loader, which every program needs. */
    char self[PATH_MAX];
    if (realpath("/proc/self/exe", self) && strncmp(basename(self), "ld-", 3) != 0)
        add_real_path(&isolation->hidden, self);
    return !isolation->hidden.failed;
}

bool isolation_open(Isolation *isolation, Error *error)
{
    if (!(isolation->scratch = tree_create_scratch(error)))
        return false;
    if (!list_hidden(isolation))
        return error_no_memory(error);
    /* Root is held to no limit on processes, so it is never root that runs in a sandbox. */
    const char *user = isolation->user                           ? isolation->user
                       : isolation->is_sandbox && geteuid() == 0 ? "65534"
                                                                 : NULL;
    if (user && !other_user_find(isolation, user, error))
        return false;
    /* Another user may pass through, but not list. The command itself may change to one. */
    if ((user || !isolation->is_sandbox) && chmod(isolation->scratch, 0711) != 0)
        return error_set(error, ERROR_SYSTEM, "%s: %s", isolation->scratch, strerror(errno));
    return isolation->is_sandbox ? sandbox_prepare(isolation, error)
                                 : !user || other_user_confine(isolation, error);
}

void isolation_close(Isolation *isolation)
{
    StringList *lists[] = {&isolation->exposed, &isolation->variables,  &isolation->secrets,
                           &isolation->results, &isolation->bubblewrap, &isolation->hidden,
                           &isolation->warnings};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        strings_free(lists[i]);
    if (isolation->ruleset > 0)
        close(isolation->ruleset);
    tree_remove(isolation->scratch);
    free(isolation->scratch);
}

bool isolation_hides(const Isolation *isolation, const char *path)
{
    char real[PATH_MAX];
    return isolation_is_on(isolation) && realpath(path, real) &&
           strings_have(&isolation->hidden, real);
}

bool isolation_finds_command(const Isolation *isolation, const char *command)
{
    StringList found = {0};
    if (command[0] == '/')
        add_real_path(&found, command);
    else
        search_path(command, &found);
    bool any = false;
    for (size_t i = 0; i < found.count; i++)
        any |= !isolation_hides(isolation, found.items[i]) &&
               (!isolation->is_sandbox || sandbox_shows(isolation, found.items[i]));
    strings_free(&found);
    return any;
}

static bool hand_over_entry(void *context, TreeEntry *entry, Error *error)
{
    const Isolation *isolation = context;
    bool runs = S_ISDIR(entry->status.st_mode) || (entry->status.st_mode & S_IXUSR);
    return (isolation->changes_user ? lchown(entry->path, isolation->uid, isolation->gid)
                                    : chmod(entry->path, runs ? 0777 : 0666)) == 0 ||
           error_set(error, ERROR_SYSTEM, "%s: %s", entry->path, strerror(errno));
}

bool isolation_hand_over(const Isolation *isolation, const char *folder, Error *error)
{
    TreeEntry top = {folder, .status.st_mode = S_IFDIR};
    return tree_walk(folder, hand_over_entry, (void *)isolation, error) &&
           hand_over_entry((void *)isolation, &top, error);
}

static bool passes_on(const Isolation *isolation, const char *variable)
{
    static const char *const always[] = {"PATH", "LANG", "LC_ALL", "TZ"};
    char name[NAME_MAX];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(variable, "="), variable);
    if (!isolation_is_on(isolation))
        return !bytes_start_with(bytes_of_string(name), "CANDELA_");
    for (size_t i = 0; i < COUNT_OF(always); i++)
        if (strcmp(name, always[i]) == 0)
            return true;
    return strings_have(&isolation->variables, name);
}

bool isolation_make_environment(const Isolation *isolation, const char *home, const char *temporary,
                                StringList *environment)
{
    for (char **variable = environ; *variable; variable++)
        if (passes_on(isolation, *variable))
            strings_add(environment, *variable);
    if (isolation_is_on(isolation) && !strings_have(&isolation->variables, "HOME"))
        strings_printf(environment, "HOME=%s", home);
    if (isolation_is_on(isolation))
        strings_printf(environment, "TMPDIR=%s", temporary);
    return !environment->failed;
}

bool isolation_enter(const Isolation *isolation)
{
    /* If the machine runs out of memory before the limit is noticed, this is the one to end. */
    int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC);
    if (score >= 0 && write(score, "1000", 4) < 0)
        errno = 0;
    return !isolation->changes_user || other_user_enter(isolation);
}

#include "server/autograder/other_user.h"

#include <errno.h>
#include <fcntl.h>
#include <grp.h>
#include <limits.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "server/autograder/process.h"
#include "server/autograder/tree.h"

/* From linux/landlock.h, which older systems lack, in whole or in part. */
enum { CALL_CREATE_RULESET = 444, CALL_ADD_RULE, CALL_RESTRICT_SELF };
enum { ASK_VERSION = 1, RULE_PATH_BENEATH = 1 };
enum { MAY_EXECUTE = 1 << 0, MAY_READ_FILE = 1 << 2, MAY_MOVE = 1 << 13 };

bool other_user_find(Isolation *isolation, const char *user, Error *error)
{
    bool is_number = user[strspn(user, "0123456789")] == 0 && strlen(user) < 10;
    const struct passwd *entry = is_number ? NULL : getpwnam(user);
    if (!is_number && !entry)
        return error_set(error, ERROR_INVALID, "there is no user \"%s\"", user);
    isolation->uid = entry ? entry->pw_uid : (uid_t)strtoul(user, NULL, 10);
    isolation->gid = entry ? entry->pw_gid : isolation->uid;
    isolation->changes_user = true;
    if (isolation->uid == 0 || isolation->gid == 0)
        return error_set(error, ERROR_INVALID,
                         "\"%s\" has root's rights; name another user, such as nobody", user);
    return geteuid() == 0 ||
           error_set(error, ERROR_INVALID,
                     "only root can run programs as another user; use sudo, or --sandbox");
}

bool other_user_enter(const Isolation *isolation)
{
    return setgroups(0, NULL) == 0 && setgid(isolation->gid) == 0 && setuid(isolation->uid) == 0 &&
           prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           (!isolation->ruleset || syscall(CALL_RESTRICT_SELF, isolation->ruleset, 0) == 0);
}

static void allow(int ruleset, const char *path, uint64_t rights)
{
    struct __attribute__((packed)) {
        uint64_t rights;
        int32_t descriptor;
    } rule = {rights, open(path, O_PATH | O_NOFOLLOW | O_CLOEXEC)};
    if (rule.descriptor < 0)
        return;
    syscall(CALL_ADD_RULE, ruleset, RULE_PATH_BENEATH, &rule, 0);
    close(rule.descriptor);
}

/* Landlock can only allow. So a folder with something hidden below it is not allowed as a whole,
 * and each thing in it is taken in turn. */
static bool allow_the_rest(void *context, TreeEntry *entry, Error *error)
{
    (void)error;
    const Isolation *isolation = context;
    const char *path = entry->path + 1; /* the walk starts at "/" */
    bool leads_to_hidden = false;
    for (size_t i = 0; i < isolation->hidden.count; i++)
        leads_to_hidden |= path_is_within(isolation->hidden.items[i], path);
    entry->skip = !leads_to_hidden || strings_have(&isolation->hidden, path);
    if (!leads_to_hidden)
        allow(isolation->ruleset, path, MAY_EXECUTE | MAY_READ_FILE);
    return true;
}

/* Version 1 forbids every move of a file to another folder, which builds do. */
static bool make_ruleset(Isolation *isolation, Error *error)
{
    uint64_t handled = MAY_EXECUTE | MAY_READ_FILE | MAY_MOVE;
    long ruleset = syscall(CALL_CREATE_RULESET, NULL, 0, ASK_VERSION) >= 2
                       ? syscall(CALL_CREATE_RULESET, &handled, sizeof handled, 0)
                       : -1;
    if (ruleset < 0)
        return true;
    isolation->ruleset = fcntl((int)ruleset, F_DUPFD_CLOEXEC, LAUNCH_FIRST_DESCRIPTOR);
    close((int)ruleset);
    if (isolation->ruleset < 0)
        return error_set(error, ERROR_SYSTEM, "cannot use Landlock: %s", strerror(errno));
    allow(isolation->ruleset, "/", MAY_MOVE);
    allow(isolation->ruleset, isolation->scratch, MAY_EXECUTE | MAY_READ_FILE);
    return tree_walk("/", allow_the_rest, isolation, error);
}

typedef enum { REACH_NONE, REACH_READ, REACH_WRITE, REACH_UNKNOWN } Reach;

/* In a folder such as /tmp, only a file's owner can replace it. */
static bool can_replace_in(const char *folder)
{
    struct stat status;
    return access(folder, W_OK | X_OK) == 0 && stat(folder, &status) == 0 &&
           (!(status.st_mode & S_ISVTX) || status.st_uid == getuid());
}

/* Landlock leaves folders open to listing, and closes the files in them. */
static Reach find_reach(const Isolation *isolation, const char *path, const char *folder)
{
    struct stat status;
    if (!other_user_enter(isolation) || access(isolation->scratch, X_OK) != 0)
        return REACH_UNKNOWN;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode))
        return REACH_NONE;
    if (access(path, W_OK) == 0 || can_replace_in(folder))
        return REACH_WRITE;
    return exists && (S_ISREG(status.st_mode) || !isolation->ruleset) && open(path, O_RDONLY) >= 0
               ? REACH_READ
               : REACH_NONE;
}

static Reach try_as_user(const Isolation *isolation, const char *given)
{
    char path[PATH_MAX], *absolute = realpath(given, path) ? NULL : path_absolute(given);
    if (absolute)
        snprintf(path, sizeof path, "%s", absolute);
    char *folder = path_folder(path);
    pid_t child = folder ? fork() : -1;
    if (child == 0)
        _exit(find_reach(isolation, path, folder));
    int status = -1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    free(folder);
    free(absolute);
    return WIFEXITED(status) ? (Reach)WEXITSTATUS(status) : REACH_UNKNOWN;
}

static bool check_out_of_reach(const Isolation *isolation, const StringList *paths, Reach least,
                               Error *error)
{
    for (size_t i = 0; i < paths->count; i++) {
        Reach reach = try_as_user(isolation, paths->items[i]);
        if (reach == REACH_UNKNOWN)
            return error_set(error, ERROR_SYSTEM,
                             "cannot become \"%s\", or that user cannot reach %s; see TMPDIR",
                             isolation->user, isolation->scratch);
        if (reach >= least)
            return error_set(
                error, ERROR_INVALID,
                "\"%s\" could %s %.300s; keep it in a folder of root's, and close that "
                "with 'chmod go-rwx FOLDER'",
                isolation->user, reach == REACH_READ ? "read" : "change", paths->items[i]);
    }
    return true;
}

bool other_user_confine(Isolation *isolation, Error *error)
{
    if (!make_ruleset(isolation, error) ||
        !check_out_of_reach(isolation, &isolation->secrets, REACH_READ, error) ||
        !check_out_of_reach(isolation, &isolation->results, REACH_WRITE, error))
        return false;
    for (size_t i = 0; i < isolation->hidden.count; i++) {
        const char *path = isolation->hidden.items[i];
        if (strcmp(basename(path), "candela") == 0 && try_as_user(isolation, path) != REACH_NONE &&
            !strings_printf(&isolation->warnings,
                            "students' programs can run %s; close it with 'chmod go-rwx'", path))
            return error_no_memory(error);
    }
    return true;
}

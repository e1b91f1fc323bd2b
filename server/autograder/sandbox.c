#include "server/autograder/sandbox.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "server/autograder/process.h"
#include "server/autograder/tree.h"

/* Compilers, interpreters and their libraries; and of /etc, only what those need to start. */
static const char *const system_paths[] = {
    "/usr",
    "/bin",
    "/sbin",
    "/lib",
    "/lib32",
    "/lib64",
    "/etc/alternatives",
    "/etc/ld.so.cache",
    "/etc/ld.so.conf",
    "/etc/ld.so.conf.d",
    "/etc/localtime",
    "/etc/fonts",
};

/* Debian keeps a language's settings in a folder such as /etc/java-17-openjdk. */
static const char *const language_prefixes[] = {"java", "python", "perl", "mono", "ghc", "octave"};

static void list_shown(const Isolation *isolation, StringList *shown)
{
    for (size_t i = 0; i < COUNT_OF(system_paths); i++)
        if (access(system_paths[i], F_OK) == 0)
            strings_add(shown, system_paths[i]);
    StringList settings = {0};
    Error unreadable;
    tree_list("/etc", &settings, &unreadable);
    for (size_t i = 0; i < settings.count; i++)
        for (size_t j = 0; j < COUNT_OF(language_prefixes); j++)
            if (bytes_start_with(bytes_of_string(settings.items[i]), language_prefixes[j]))
                strings_printf(shown, "/etc/%s", settings.items[i]);
    strings_free(&settings);
    for (size_t i = 0; i < isolation->exposed.count; i++)
        strings_adopt(shown, path_absolute(isolation->exposed.items[i]));
}

bool sandbox_shows(const Isolation *isolation, const char *path)
{
    StringList shown = {0};
    list_shown(isolation, &shown);
    char real[PATH_MAX];
    bool any = false;
    for (size_t i = 0; i < shown.count; i++)
        any |= realpath(shown.items[i], real) && path_is_within(path, real);
    strings_free(&shown);
    return any;
}

/* Covers a hidden path if it lies below `place`, whose real path is `real`. */
static void cover(const char *hidden, const char *place, const char *real, StringList *words)
{
    struct stat status;
    if (!path_is_within(hidden, real) || stat(hidden, &status) != 0)
        return;
    char *inside = string_printf("%s%s", place, hidden + strlen(real));
    words->failed |= !inside;
    if (inside && S_ISDIR(status.st_mode))
        strings_add_each(words, "--tmpfs", inside, "--remount-ro", inside);
    else if (inside)
        strings_add_each(words, "--ro-bind", "/dev/null", inside);
    free(inside);
}

static bool is_within_another(const StringList *paths, const char *path)
{
    for (size_t i = 0; i < paths->count; i++)
        if (path_is_within(path, paths->items[i]) && strcmp(path, paths->items[i]) != 0)
            return true;
    return false;
}

/* /bin may be a link to /usr/bin, so a hidden file may have to be covered in two places. */
static void add_shown(const Isolation *isolation, StringList *words)
{
    StringList shown = {0};
    list_shown(isolation, &shown);
    for (size_t i = 0; i < shown.count; i++)
        strings_add_each(words, "--ro-bind", shown.items[i], shown.items[i]);
    for (size_t i = 0; i < shown.count; i++) {
        char real[PATH_MAX];
        if (!realpath(shown.items[i], real))
            continue;
        for (size_t j = 0; j < isolation->hidden.count; j++)
            if (!is_within_another(&isolation->hidden, isolation->hidden.items[j]))
                cover(isolation->hidden.items[j], shown.items[i], real, words);
        cover(isolation->scratch, shown.items[i], real, words);
    }
    words->failed |= shown.failed;
    strings_free(&shown);
}

/* The program's own folders come first, since a folder that is shown may lie in /tmp. The limit on
 * processes is set inside, where it counts only this sandbox's; it is a backstop for the one that
 * is measured. */
bool sandbox_add_words(const Isolation *isolation, SandboxFolders folders, const char *root,
                       StringList *words)
{
    strings_add_each(words, "bwrap", "--bind", folders.submission, SANDBOX_SUBMISSION, "--bind",
                     folders.test, SANDBOX_TEST, "--bind", folders.temporary, SANDBOX_TEMPORARY,
                     "--proc", "/proc", "--dev", "/dev", "--bind", folders.temporary, "/dev/shm");
    strings_extend(words, (const char *const *)isolation->bubblewrap.items);
    strings_add_each(words, "--remount-ro", "/dev", "--remount-ro", "/", "--chdir");
    strings_printf(words, SANDBOX_SUBMISSION "/%s", root);
    strings_add_each(words, "--", "/usr/bin/prlimit");
    strings_printf(words, "--nproc=%zu", 2 * isolation->most.threads);
    return strings_add(words, "--");
}

static bool enter(const void *isolation)
{
    return isolation_enter(isolation);
}

static bool describe_failure(const Outcome *outcome, Error *error)
{
    static const char advice[] = "Where namespaces are not allowed, use --user NAME, as root";
    if (outcome->ending == ENDING_NOT_STARTED && outcome->value == ENOENT)
        return error_set(error, ERROR_SYSTEM, "there is no bwrap; install bubblewrap. %s", advice);
    const char *log = outcome->log.size                       ? (const char *)outcome->log.data
                      : outcome->ending == ENDING_NOT_STARTED ? strerror(outcome->value)
                                                              : "bwrap failed";
    return error_set(error, ERROR_SYSTEM, "no sandbox can start here: %.*s. %s",
                     (int)strcspn(log, "\n"), log, advice);
}

static bool try_sandbox(const Isolation *isolation, Error *error)
{
    enum { SECONDS = 60 };
    StringList words = {0}, environment = {0};
    Outcome outcome = {0};
    char *empty = string_printf("%s/trial/", isolation->scratch);
    bool ok =
        (empty && sandbox_add_words(isolation, (SandboxFolders){empty, empty, empty}, "", &words) &&
         strings_add(&words, "/bin/true") &&
         isolation_make_environment(isolation, "/", "/", &environment)) ||
        error_no_memory(error);
    ok = ok && tree_make_parents(empty, error) && isolation_hand_over(isolation, empty, error) &&
         process_run(&(Launch){words.items, environment.items, "/", SECONDS, .enter = enter,
                               .context = isolation},
                     &outcome, error) &&
         (outcome_is_success(&outcome) || describe_failure(&outcome, error));
    outcome_free(&outcome);
    strings_free(&words);
    strings_free(&environment);
    free(empty);
    return ok;
}

bool sandbox_prepare(Isolation *isolation, Error *error)
{
    for (size_t i = 0; i < isolation->exposed.count; i++)
        if (access(isolation->exposed.items[i], F_OK) != 0)
            return error_set(error, ERROR_INVALID, "cannot expose %s: %s",
                             isolation->exposed.items[i], strerror(errno));
    StringList *words = &isolation->bubblewrap;
    strings_add_each(words, "--unshare-all", "--unshare-user", "--die-with-parent", "--new-session",
                     "--cap-drop", "ALL");
    add_shown(isolation, words);
    /* This stops a program from mounting a disk in memory. It is new in bubblewrap 0.8. */
    if (!strings_add(words, "--disable-userns"))
        return error_no_memory(error);
    if (try_sandbox(isolation, error))
        return true;
    free(words->items[--words->count]);
    words->items[words->count] = NULL;
    return try_sandbox(isolation, error);
}

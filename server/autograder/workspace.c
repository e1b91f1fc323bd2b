#include "server/autograder/workspace.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>

#include "renderer/base/file.h"
#include "server/autograder/failure.h"
#include "server/autograder/sandbox.h"
#include "server/autograder/tree.h"

static bool make_folder(const char *path, mode_t mode, Error *error)
{
    return (mkdir(path, mode) == 0 && chmod(path, mode) == 0) ||
           error_set(error, ERROR_SYSTEM, "cannot make %s: %s", path, strerror(errno));
}

static bool leave_out(Submission *submission, size_t index, const char *why, Error *error)
{
    enum { MOST_NOTES = 10 };
    return submission->notes.count >= MOST_NOTES ||
           strings_printf(&submission->notes, "%.200s was left out: %s.",
                          submission->names.items[index], why) ||
           error_no_memory(error);
}

static bool copy_file(const Workspace *w, Submission *submission, size_t index, size_t *room,
                      Error *error)
{
    const char *path = submission->paths.items[index];
    struct stat status;
    if (isolation_hides(w->isolation, path))
        return true;
    if (lstat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return leave_out(submission, index, "it is a link, or not a plain file", error);
    if ((size_t)status.st_size > *room)
        return leave_out(submission, index, "the submission is larger than the limit", error);
    *room -= (size_t)status.st_size;
    char *copy = string_printf("%s/%s", w->copy, submission->names.items[index]);
    bool ok = copy ? tree_copy_file(path, copy, error) ||
                         (error->kind == ERROR_INVALID &&
                          leave_out(submission, index, "it cannot be copied", error))
                   : error_no_memory(error);
    free(copy);
    return ok;
}

/* Later, the student's code could have put a link in the way. A file in the way is its problem. */
static bool make_output_folders(const Workspace *w, const StringList *outputs, Error *error)
{
    bool ok = true;
    for (size_t i = 0; ok && i <= outputs->count; i++) {
        char *path =
            string_printf("%s/%s%s", w->copy, w->root, i < outputs->count ? outputs->items[i] : "");
        ok = path ? tree_make_parents(path, error) || error->kind == ERROR_INVALID
                  : error_no_memory(error);
        free(path);
    }
    return ok;
}

static bool copy_submission(Workspace *w, Submission *submission, const StringList *landmarks,
                            const StringList *outputs, Error *error)
{
    if (!(w->copy = string_printf("%s/submission", w->folder)) ||
        !(w->root = submission_find_root(submission, landmarks)))
        return error_no_memory(error);
    size_t room = submission->intake->most.bytes;
    bool ok = make_folder(w->copy, 0700, error);
    for (size_t i = 0; ok && i < submission->names.count; i++)
        ok = copy_file(w, submission, i, &room, error);
    return ok && make_output_folders(w, outputs, error) &&
           isolation_hand_over(w->isolation, w->copy, error);
}

bool workspace_open(Workspace *workspace, const Isolation *isolation, Submission *submission,
                    const StringList *landmarks, const StringList *outputs, Error *error)
{
    *workspace = (Workspace){isolation, .opened = time(NULL)};
    char *folder = string_printf("%s/XXXXXX", isolation->scratch);
    if (!folder || !mkdtemp(folder) || chmod(folder, 0711) != 0) {
        free(folder);
        return error_set(error, ERROR_SYSTEM, "cannot make a folder in %s: %s", isolation->scratch,
                         strerror(errno));
    }
    workspace->folder = folder;
    return !submission || copy_submission(workspace, submission, landmarks, outputs, error);
}

static void end_turn(Workspace *w)
{
    tree_remove(w->turn);
    free(w->turn);
    free(w->test);
    free(w->temporary);
    w->turn = w->test = w->temporary = NULL;
}

void workspace_close(Workspace *workspace)
{
    end_turn(workspace);
    tree_remove(workspace->folder);
    free(workspace->folder);
    free(workspace->copy);
    free(workspace->root);
    json_decref(workspace->kept);
}

bool workspace_begin_turn(Workspace *w, Error *error)
{
    end_turn(w);
    if (!(w->turn = string_printf("%s/%zu", w->folder, w->turns++)) ||
        !(w->test = string_printf("%s/test", w->turn)) ||
        !(w->temporary = string_printf("%s/tmp", w->turn)))
        return error_no_memory(error);
    w->test_as_seen = w->isolation->is_sandbox ? SANDBOX_TEST : w->test;
    return make_folder(w->turn, 0711, error) && make_folder(w->test, 0700, error) &&
           make_folder(w->temporary, 0700, error);
}

static bool lower_limit(int resource, size_t most)
{
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0)
        return false;
    limit.rlim_cur = limit.rlim_max = most < limit.rlim_max ? most : limit.rlim_max;
    return setrlimit(resource, &limit) == 0;
}

/* The kernel's limits are a backstop. They lie beyond those that are measured, which can say what
 * went wrong. */
static bool enter(const void *context)
{
    const Workspace *w = context;
    const Isolation *isolation = w->isolation;
    return !w->copy || (isolation_enter(isolation) && lower_limit(RLIMIT_CORE, 0) &&
                        lower_limit(RLIMIT_FSIZE, isolation->most.disk + (1 << 20)) &&
                        (!isolation->user || isolation->is_sandbox ||
                         lower_limit(RLIMIT_NPROC, 2 * isolation->most.threads)));
}

static size_t disk_used(const void *context)
{
    const Workspace *w = context;
    const Isolation *isolation = w->isolation;
    size_t most = isolation->most.disk;
    return usage_of_folder(w->folder, most) +
           (isolation->user && !isolation->is_sandbox
                ? usage_of_shared_folders(isolation->uid, w->opened, most)
                : 0);
}

static bool note_kept(void *kept, TreeEntry *entry, Error *error)
{
    return json_object_set_new_nocheck(kept, entry->relative, json_null()) == 0 ||
           error_no_memory(error);
}

static bool remove_unless_kept(void *kept, TreeEntry *entry, Error *error)
{
    (void)error;
    if ((entry->skip = !json_object_get(kept, entry->relative)))
        tree_remove(entry->path);
    return true;
}

static bool remember_files(Workspace *w, Error *error)
{
    return ((w->kept = json_object()) || error_no_memory(error)) &&
           tree_walk(w->copy, note_kept, w->kept, error);
}

/* So that a run that fills the disk fails its own test, and not the later ones. */
static void remove_new_files(const Workspace *w)
{
    Error unreadable;
    tree_walk(w->copy, remove_unless_kept, w->kept, &unreadable);
}

static bool launch(Workspace *w, const Order *order, Outcome *outcome, Error *error)
{
    static char *const nothing[] = {NULL};
    const Isolation *isolation = w->isolation;
    bool is_sandbox = isolation->is_sandbox;
    StringList words = {0}, environment = {0};
    char *start = w->copy ? string_printf("%s/%s", w->copy, w->root) : strdup(".");
    if (is_sandbox)
        sandbox_add_words(isolation, (SandboxFolders){w->copy, w->test, w->temporary}, w->root,
                          &words);
    bool ok =
        (start && strings_extend(&words, (const char *const *)order->words->items) &&
         isolation_make_environment(isolation, is_sandbox ? SANDBOX_SUBMISSION : w->copy,
                                    is_sandbox ? SANDBOX_TEMPORARY : w->temporary, &environment)) ||
        error_no_memory(error);
    Launch how = {.arguments = words.items,
                  .environment = environment.count ? environment.items : nothing,
                  .folder = is_sandbox ? "/" : start,
                  .seconds = order->seconds,
                  .most = w->copy ? &isolation->most : NULL,
                  .most_output = order->most_output,
                  .is_build = order->is_build,
                  .runner = w->runner,
                  .enter = enter,
                  .disk_used = disk_used,
                  .context = w};
    ok = ok && process_run(&how, outcome, error);
    strings_free(&words);
    strings_free(&environment);
    free(start);
    return ok;
}

/* The program is not our own child there, so bubblewrap tells of its end as a shell would. */
static void see_through_sandbox(Outcome *outcome)
{
    enum { CANNOT_RUN = 126, NOT_FOUND = 127, SIGNALLED = 128 };
    int status = outcome->value;
    if (outcome->ending != ENDING_EXITED)
        return;
    if (status > SIGNALLED && status < SIGNALLED + SIGRTMIN) {
        outcome->ending = ENDING_SIGNALLED;
        outcome->value = status - SIGNALLED;
    } else if ((status == CANNOT_RUN || status == NOT_FOUND) &&
               bytes_start_with(buffer_bytes(&outcome->log), "prlimit: ")) {
        outcome->ending = ENDING_NOT_STARTED;
        outcome->value = status == NOT_FOUND ? ENOENT : EACCES;
        buffer_truncate(&outcome->log, 0);
    }
}

bool workspace_run(Workspace *w, const Order *order, Handin *handin, Buffer *output, Error *error)
{
    Outcome outcome = {0};
    bool ok = (order->is_build || w->kept || !w->copy || remember_files(w, error)) &&
              isolation_hand_over(w->isolation, w->test, error) &&
              isolation_hand_over(w->isolation, w->temporary, error) &&
              launch(w, order, &outcome, error);
    if (ok && w->isolation->is_sandbox)
        see_through_sandbox(&outcome);
    if (ok && !outcome_is_success(&outcome))
        failure_describe(w, order, &outcome, handin);
    if (ok && outcome.ending == ENDING_DISK && w->kept)
        remove_new_files(w);
    handin->log = outcome.log;
    *output = outcome.output;
    return ok;
}

bool workspace_locate(const Workspace *workspace, const char *path, Place *place)
{
    *place = workspace->copy && path[0] != '/'
                 ? (Place){strdup(workspace->copy), string_printf("%s%s", workspace->root, path)}
                 : (Place){path_folder(path), strdup(basename(path))};
    return place->folder && place->relative;
}

void place_free(Place *place)
{
    free(place->folder);
    free(place->relative);
}

#include "server/autograder/submission.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "server/autograder/tree.h"

enum { MOST_NESTING = 3, MOST_PROBLEMS = 10 };

Submission submission_begin(const Intake *intake, const Runner *runner)
{
    Submission submission = {.intake = intake, .runner = runner, .left = intake->most};
    sha256_init(&submission.state);
    return submission;
}

void submission_free(Submission *submission)
{
    strings_free(&submission->names);
    strings_free(&submission->paths);
    strings_free(&submission->problems);
    strings_free(&submission->notes);
    tree_remove(submission->scratch);
    free(submission->scratch);
}

static bool add_problem(Submission *s, const char *name, const char *what, const char *why,
                        Error *error)
{
    return s->problems.count >= MOST_PROBLEMS ||
           strings_printf(&s->problems, "%.200s %s: %s.", name, what, why) ||
           error_no_memory(error);
}

/* Passes on a failure that is the machine's, and turns any other into a problem. */
static bool blame_student(Submission *s, const char *name, Error *error)
{
    if (error_is_ours(error) || error->kind == ERROR_FULL || error->kind == ERROR_STOPPED)
        return false;
    return add_problem(s, name, "could not be read to its end", error->detail, error);
}

typedef struct {
    Submission *submission;
    const char *name; /* of the folder */
    int nesting;
} Gathering;

static bool add_file(Submission *s, const char *path, const char *name, const struct stat *status,
                     int nesting, Error *error);

static bool gather_entry(void *context, TreeEntry *entry, Error *error)
{
    const Gathering *g = context;
    entry->skip = archive_is_litter(basename(entry->path));
    if (entry->skip || S_ISDIR(entry->status.st_mode))
        return true;
    char *name = string_printf("%s%s%s", g->name, g->name[0] ? "/" : "", entry->relative);
    bool ok = name ? add_file(g->submission, entry->path, name, &entry->status, g->nesting, error)
                   : error_no_memory(error);
    free(name);
    return ok;
}

static bool note_skipped(Submission *s, const char *archive, json_t *skipped, Error *error)
{
    const char *name;
    json_t *why;
    json_object_foreach(skipped, name, why)
        if (!add_problem(s, name[0] ? name : archive, name[0] ? "was left out" : "is unsafe",
                         json_string_value(why), error))
            return false;
    return true;
}

/* Its files go in a folder that is named as the archive, without the ending. */
static bool open_archive(Submission *s, const char *path, const char *name, int nesting,
                         Error *error)
{
    if (!s->scratch && !(s->scratch = tree_create_scratch(error)))
        return false;
    char *folder = string_printf("%s/%zu", s->scratch, s->archives++);
    char *stem = strndup(name, archive_stem_length(name));
    const char *label = name[0] ? name : basename(path);
    Unpacking how = {&s->left, SIZE_MAX, s->intake->encoding, json_object(), s->runner};
    bool ok = (folder && stem && how.skipped) || error_no_memory(error);
    ok = ok &&
         (mkdir(folder, 0700) == 0 ||
          error_set(error, ERROR_SYSTEM, "cannot make %s: %s", folder, strerror(errno))) &&
         (archive_unpack(path, folder, &how, error) || blame_student(s, label, error)) &&
         note_skipped(s, label, how.skipped, error) &&
         tree_walk(folder, gather_entry, &(Gathering){s, stem, nesting + 1}, error);
    json_decref(how.skipped);
    free(stem);
    free(folder);
    return ok;
}

static bool add_file(Submission *s, const char *path, const char *name, const struct stat *status,
                     int nesting, Error *error)
{
    int64_t stamp[] = {status->st_size, status->st_mtim.tv_sec, status->st_mtim.tv_nsec};
    sha256_update(&s->state, strlen(name) + 1, (const uint8_t *)name);
    sha256_update(&s->state, sizeof stamp, (const uint8_t *)stamp);
    if (s->names.count >= s->intake->most.files)
        return error_set(error, ERROR_LIMIT, "it holds more files than the limit");
    if (name[0] && !(strings_add(&s->names, name) && strings_add(&s->paths, path)))
        return error_no_memory(error);
    bool is_archive = S_ISREG(status->st_mode) && (!name[0] || archive_stem_length(name) > 0);
    if (is_archive && (!name[0] || (s->intake->opens_inner_archives && nesting < MOST_NESTING)))
        return open_archive(s, path, name, nesting, error);
    return name[0] || add_problem(s, basename(path), "was left out",
                                  "it is a link, or not a plain file or folder", error);
}

bool submission_add(Submission *submission, const char *path, const char *name, Error *error)
{
    struct stat status;
    bool ok = lstat(path, &status) != 0 ? error_set(error, ERROR_INVALID, "%s", strerror(errno))
              : S_ISDIR(status.st_mode)
                  ? tree_walk(path, gather_entry, &(Gathering){submission, name, 0}, error)
                  : add_file(submission, path, name, &status, 0, error);
    return ok || blame_student(submission, basename(path), error);
}

Digest submission_digest(const Submission *submission)
{
    struct sha256_ctx state = submission->state;
    return digest_finish(&state);
}

static size_t count_slashes(const char *path, size_t length)
{
    size_t count = 0;
    for (size_t i = 0; i < length; i++)
        count += path[i] == '/';
    return count;
}

char *submission_find_root(const Submission *submission, const StringList *landmarks)
{
    StringList plain = {0};
    const char *best = NULL;
    size_t best_length = 0;
    for (size_t i = 0; i < submission->names.count; i++) {
        const char *name = submission->names.items[i];
        if (archive_stem_length(name) == 0)
            strings_add(&plain, name);
        for (size_t j = 0; j < landmarks->count; j++) {
            size_t length = strlen(name) - strlen(landmarks->items[j]);
            if (length <= strlen(name) && (length == 0 || name[length - 1] == '/') &&
                strcmp(name + length, landmarks->items[j]) == 0 &&
                (!best || count_slashes(name, length) < count_slashes(best, best_length))) {
                best = name;
                best_length = length;
            }
        }
    }
    char *root = plain.failed  ? NULL
                 : best        ? strndup(best, best_length)
                 : plain.count ? strndup(plain.items[0], paths_common_folder(&plain))
                               : strdup("");
    strings_free(&plain);
    return root;
}

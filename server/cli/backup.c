/* candela backup, and candela restore */
#include "server/cli/backup.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "server/cli/data_folder.h"
#include "server/cli/output.h"
#include "server/cli/report.h"
#include "server/cli/scratch.h"
#include "server/cli/store_options.h"
#include "server/store/copy.h"

typedef struct {
    const char *data_folder, *redis, *file;
    StoreSettings store;
} Settings;

/* One run of either command. It starts as {0}. */
typedef struct {
    Settings settings;
    char *folder; /* the data folder; NULL for a Redis, unless one is named as well */
    Scratch scratch;
    const char *failed; /* what an error is about */
} Run;

#define OPTION_REDIS                                            \
    {                                                           \
        "redis", OPTION_TEXT, offsetof(Settings, redis), "URL", \
            .help = "use this Redis, and not the data folder"   \
    }

static bool fail_with_errno(Error *error)
{
    return error_set(error, errno == ENOSPC ? ERROR_FULL : ERROR_SYSTEM, "%s", strerror(errno));
}

/* `digest` is of all that passed. */
static bool pour(int from, int to, Digest *digest, Error *error)
{
    static uint8_t block[1 << 20];
    struct sha256_ctx state;
    sha256_init(&state);
    for (ssize_t count; (count = TEMP_FAILURE_RETRY(read(from, block, sizeof block))) != 0;) {
        if (count < 0)
            return fail_with_errno(error);
        sha256_update(&state, (size_t)count, block);
        for (ssize_t done = 0, written; done < count; done += written)
            if ((written = TEMP_FAILURE_RETRY(write(to, block + done, (size_t)(count - done)))) < 0)
                return fail_with_errno(error);
    }
    *digest = digest_finish(&state);
    return true;
}

static bool begin(Run *run, Error *error)
{
    umask(077); /* a backup holds grades and hidden tests */
    signal(SIGPIPE, SIG_IGN);
    const Settings *settings = &run->settings;
    return (settings->redis && !settings->data_folder) ||
           (run->folder = data_folder_path(settings->data_folder, error));
}

static const char *store_name(const Run *run)
{
    return run->settings.redis ? "Redis" : run->folder;
}

/* A container's /tmp is often memory, and its data folder a disk. */
static bool open_scratch_anywhere(Run *run, const char *name, Error *error)
{
    if (!run->folder)
        return scratch_open_temporary(&run->scratch, error);
    char *path = path_join(run->folder, name);
    run->failed = run->folder;
    bool ok = (path || error_no_memory(error)) && data_folder_create(run->folder, error) &&
              scratch_open(&run->scratch, path, error);
    free(path);
    return ok;
}

static int end(Run *run, bool ok, const Error *error)
{
    int status = ok ? STATUS_DONE : report_error(run->failed, error);
    scratch_close(&run->scratch);
    free(run->folder);
    return status;
}

/* Renaming onto anything else could replace a device, or the very store that is backed up. */
static bool check_output(const Run *run, Error *error)
{
    struct stat output;
    if (stat(run->settings.file, &output) != 0)
        return true;
    char *path = run->folder ? path_join(run->folder, store_data_file) : NULL;
    bool is_live = output_would_replace(run->settings.file, path);
    free(path);
    if (is_live)
        return error_set(error, ERROR_INVALID, "this is the store itself; name another file");
    return S_ISREG(output.st_mode) ||
           error_set(error, ERROR_INVALID, "this is not a file; for a pipe, use -o -");
}

static bool open_scratch_beside(Run *run, Error *error)
{
    char path[PATH_MAX];
    run->failed = run->settings.file;
    return check_output(run, error) &&
           (snprintf(path, sizeof path, "%s.partial", run->settings.file) < PATH_MAX ||
            error_set(error, ERROR_INVALID, "the name is too long")) &&
           scratch_open(&run->scratch, path, error);
}

/* The file appears whole or not at all, and is on the disk before the command ends. */
static bool publish(const Run *run, int backup, Error *error)
{
    char *folder = path_folder(run->settings.file);
    int parent = folder ? open(folder[0] ? folder : ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    bool ok =
        (fsync(backup) == 0 &&
         renameat(run->scratch.descriptor, store_data_file, AT_FDCWD, run->settings.file) == 0 &&
         (parent < 0 || fsync(parent) == 0 || errno == EINVAL)) ||
        fail_with_errno(error);
    if (parent >= 0)
        close(parent);
    free(folder);
    return ok;
}

static bool back_up(Run *run, Error *error)
{
    const Settings *settings = &run->settings;
    bool to_pipe = path_is_standard(settings->file);
    run->failed = store_name(run);
    if ((!settings->redis && !store_sqlite_exists(run->folder, error)) ||
        !(to_pipe ? open_scratch_anywhere(run, "backup.partial", error)
                  : open_scratch_beside(run, error)))
        return false;
    if (!(settings->redis ? store_back_up_redis(settings->redis, run->scratch.path, error)
                          : store_back_up_sqlite(run->folder, run->scratch.path, error))) {
        run->failed = error->kind == ERROR_FULL ? run->scratch.path : store_name(run);
        return false;
    }
    run->failed = to_pipe ? "<stdout>" : settings->file;
    int backup = openat(run->scratch.descriptor, store_data_file, O_RDONLY | O_CLOEXEC);
    if (backup < 0)
        return fail_with_errno(error);
    bool ok =
        to_pipe ? pour(backup, STDOUT_FILENO, &(Digest){""}, error) : publish(run, backup, error);
    if (ok)
        fprintf(stderr, "backed up %s to %s: %lld bytes\n", store_name(run), run->failed,
                (long long)lseek(backup, 0, SEEK_END));
    close(backup);
    return ok;
}

static int run_backup(int argc, char **argv)
{
    Run run = {.failed = "candela backup"};
    Error error;
    options_parse(&backup_command, argc, argv, &run.settings);
    if (!run.settings.file)
        options_fail(&backup_command, "expected -o FILE");
    if (path_is_standard(run.settings.file) && isatty(STDOUT_FILENO))
        options_fail(&backup_command, "a backup is binary, and standard output is a terminal; with "
                                      "docker compose exec, add -T");
    return end(&run, begin(&run, &error) && back_up(&run, &error), &error);
}

static bool copy_to_scratch(Run *run, int backup, Digest *digest, Error *error)
{
    int copy = openat(run->scratch.descriptor, store_data_file,
                      O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (copy < 0)
        return fail_with_errno(error);
    bool ok = pour(backup, copy, digest, error);
    close(copy);
    return ok;
}

/* It works on a copy, since opening a backup from an older release upgrades it. */
static bool fetch(Run *run, Digest *digest, Error *error)
{
    const char *file = run->settings.file;
    bool from_pipe = path_is_standard(file);
    int backup = from_pipe ? STDIN_FILENO : open(file, O_RDONLY | O_CLOEXEC);
    run->failed = file;
    if (backup < 0)
        return fail_with_errno(error);
    bool ok = open_scratch_anywhere(run, "restore.partial", error);
    if (ok) {
        run->failed = from_pipe ? "<stdin>" : file;
        ok = copy_to_scratch(run, backup, digest, error) &&
             store_check_backup(run->scratch.path, error);
    }
    if (!from_pipe)
        close(backup);
    return ok;
}

static bool restore(Run *run, Error *error)
{
    const Settings *settings = &run->settings;
    Digest digest;
    size_t added;
    if (!fetch(run, &digest, error))
        return false;
    run->failed = store_name(run);
    Store *to = settings->redis ? store_open_redis(settings->redis, &settings->store, error)
                                : store_open_sqlite(run->folder, &settings->store, error);
    bool ok = to && store_restore(run->scratch.path, &digest, to, &added, error);
    store_close(to);
    if (ok)
        printf("restored %zu record%s to %s\n", added, added == 1 ? "" : "s", store_name(run));
    return ok;
}

static int run_restore(int argc, char **argv)
{
    Run run = {.failed = "candela restore", .settings.store.data_bytes = STORE_NO_LIMIT};
    Error error;
    options_parse(&restore_command, argc, argv, &run.settings);
    run.settings.file = argv[0];
    return end(&run, begin(&run, &error) && restore(&run, &error), &error);
}

static const Option backup_options[] = {
    {"output", OPTION_TEXT, offsetof(Settings, file), "FILE",
     "where to write it; - for standard output", .letter = 'o'},
    OPTION_DATA_FOLDER(offsetof(Settings, data_folder)),
    OPTION_REDIS,
    {0},
};

static const Option restore_options[] = {
    OPTION_DATA_FOLDER(offsetof(Settings, data_folder)),
    OPTION_REDIS,
    OPTION_JOB_EXPIRY(offsetof(Settings, store.job_seconds)),
    {0},
};

const Command backup_command = {
    .name = "backup",
    .summary = "write all that a server has stored to one file",
    .details = "The server may be running. The file holds scenes, assets, assignments, grades and\n"
               "jobs, but no cached images and no tokens. The environment is read as for serve.",
    .examples = "candela backup -o monday.db\n"
                "candela backup --redis redis://localhost:6379 -o - | gzip > monday.db.gz\n",
    .options = backup_options,
    .reads_environment = true,
    .run = run_backup,
};

const Command restore_command = {
    .name = "restore",
    .summary = "read a backup into an empty data folder or Redis",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .details =
        "A backup of either kind of store fits both. A store that holds data is refused. If a\n"
        "restore is interrupted, run it again. The environment is read as for serve.",
    .examples = "candela restore monday.db --data-dir /var/lib/candela\n"
                "gunzip < monday.db.gz | candela restore - --redis redis://localhost:6379\n",
    .options = restore_options,
    .reads_environment = true,
    .run = run_restore,
};

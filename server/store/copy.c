/* Copying one store into another. It can be interrupted and run again.
 *
 * The source may change meanwhile. A record only refers to records that are older than itself, so
 * those that refer are copied first, and what they refer to is listed afterwards. Assets go at the
 * start too, since a server on the destination begins a job as soon as it arrives.
 * Receipts are the exception: an attempt without its receipt could be counted twice, so they follow
 * the attempts, and those of later attempts are left out. */
#include "server/store/copy.h"

#include <stdio.h>
#include <string.h>

#include "server/store/backend.h"

typedef struct {
    Store *from, *to;
    size_t added;
} Copy;

static bool copy_entry(Copy *copy, const char *log, size_t position, Error *error)
{
    Buffer entry = {0}, there = {0};
    size_t placed = position, ignored;
    bool ok = copy->from->logs->read(copy->from, log, position, 1, &entry, &ignored, error) &&
              store_append(copy->to, log, buffer_bytes(&entry), NO_STUB, &placed, error) &&
              (placed || copy->to->logs->read(copy->to, log, position, 1, &there, &ignored, error));
    if (ok && !placed &&
        (there.size != entry.size ||
         (entry.size && memcmp(there.data, entry.data, entry.size) != 0)))
        ok = error_set(error, ERROR_INVALID,
                       "the destination has a different \"%s\"; nothing was overwritten", log);
    copy->added += ok && placed;
    buffer_free(&entry);
    buffer_free(&there);
    return ok;
}

/* The length is read once, so that the copy ends however fast the log grows. */
static bool copy_log(Copy *copy, const char *log, Error *error)
{
    size_t length;
    bool ok = copy->from->logs->read(copy->from, log, 1, 0, NULL, &length, error);
    for (size_t position = 1; ok && position <= length; position++)
        ok = copy_entry(copy, log, position, error);
    return ok;
}

static bool copy_receipt(Copy *copy, const char *log, Error *error)
{
    Buffer stub = {0};
    bool is_wanted;
    bool ok = copy->from->logs->read(copy->from, log, 1, 1, &stub, &(size_t){0}, error) &&
              store_has_attempt_of(copy->to, log, &stub, &is_wanted, error) &&
              (!is_wanted || copy_entry(copy, log, 1, error));
    buffer_free(&stub);
    return ok;
}

static bool copy_file(Copy *copy, const char *log, Error *error)
{
    bool is_scene = bytes_start_with(bytes_of_string(log), shelf_names[SHELF_SCENES]);
    bool is_there, added = false;
    FileInfo info = {.hold = HOLD_UNTIL_DELETED}; /* a store of version 1 has none */
    FileInfo there = {0};
    if (!copy->from->files->info(copy->from, log, &info, &(bool){false}, error) ||
        !copy->to->files->info(copy->to, log, &there, &is_there, error))
        return false;
    if (is_there && there.hold >= info.hold)
        return true;
    Buffer contents = {0};
    size_t length = 0;
    bool ok = copy->from->logs->read(copy->from, log, 1, 1, &contents, &length, error);
    info.id = digest_of(buffer_bytes(&contents));
    if (ok && length > 0) /* else it has just been deleted */
        ok = (strcmp(info.id.hex, strchr(log, '/') + 1) == 0 ||
              error_set(error, ERROR_INVALID, "\"%s\" is damaged", log)) &&
             store_file_add(copy->to, is_scene ? SHELF_SCENES : SHELF_ASSETS, &info,
                            buffer_bytes(&contents), &added, error);
    copy->added += added;
    buffer_free(&contents);
    return ok;
}

static bool copy_each(Copy *copy, const char *prefix,
                      bool (*copy_one)(Copy *, const char *, Error *), Error *error)
{
    Buffer names = {0};
    bool ok = copy->from->logs->names(copy->from, prefix, &names, error);
    for (size_t at = 0; ok && at < names.size; at += strlen((char *)names.data + at) + 1)
        ok = copy_one(copy, (char *)names.data + at, error);
    buffer_free(&names);
    return ok;
}

/* Gives the order of an unfinished job, and the outcome of another. */
static bool read_job(Store *store, const JobId *id, JobStatus *status, Buffer *contents,
                     Error *error)
{
    if (!store_job_status(store, id, status, error))
        return false;
    if (!job_is_over(status->state) && store_job_read(store, id, JOB_SLOT_ORDER, contents, error))
        return true;
    bool has_ended = job_is_over(status->state) ||
                     (error->kind == ERROR_NOT_FOUND && store_job_status(store, id, status, error));
    return has_ended && store_job_read(store, id, JOB_SLOT_OUTCOME, contents, error);
}

/* An unfinished job starts again from its first run. */
static bool write_job(Copy *copy, const JobId *id, const JobStatus *status, Bytes contents,
                      Error *error)
{
    JobStatus there;
    bool present = store_job_status(copy->to, id, &there, error), over = job_is_over(status->state);
    if (present ? !over || job_is_over(there.state) : error->kind != ERROR_NOT_FOUND)
        return present;
    NewJob job = {*id,
                  status->client,
                  status->receipt,
                  over ? (Bytes){0} : contents,
                  over ? 0 : status->runs,
                  status->created};
    bool ok = (present || store_job_add(copy->to, &job, STORE_NO_LIMIT, error)) &&
              (!over || store_job_end(copy->to, id, status->state, contents, error));
    copy->added += ok;
    return ok;
}

static bool copy_jobs(Copy *copy, Error *error)
{
    Buffer ids = {0};
    bool ok = store_job_list(copy->from, JOBS_ALL, &ids, error);
    for (size_t i = 0; ok && i < ids.size / sizeof(JobId); i++) {
        const JobId *id = (const JobId *)ids.data + i;
        JobStatus status;
        Buffer contents = {0};
        ok = read_job(copy->from, id, &status, &contents, error)
                 ? write_job(copy, id, &status, buffer_bytes(&contents), error)
                 : error->kind == ERROR_NOT_FOUND; /* it has expired */
        buffer_free(&contents);
    }
    buffer_free(&ids);
    return ok;
}

bool store_copy(Store *from, Store *to, size_t *added, Error *error)
{
    Copy copy = {.from = from, .to = to};
    bool ok = copy_each(&copy, "asset/", copy_file, error) &&
              copy_each(&copy, "attempts/", copy_log, error) &&
              copy_each(&copy, "receipt/", copy_receipt, error) &&
              copy_each(&copy, "assignment/", copy_log, error) && copy_jobs(&copy, error) &&
              copy_each(&copy, "scene/", copy_file, error) &&
              copy_each(&copy, "asset/", copy_file, error);
    *added = copy.added;
    return ok;
}

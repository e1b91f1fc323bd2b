/* Copying one store into another. It can be interrupted and run again. */
#include <stdio.h>
#include <string.h>

#include "server/store/backend.h"

typedef struct {
    Store *from, *to;
    size_t added;
} Copy;

static bool copy_entry(Copy *copy, const char *log, size_t position, size_t *length, Error *error)
{
    Buffer entry = {0}, there = {0};
    size_t placed = position, ignored;
    bool ok = copy->from->logs->read(copy->from, log, position, 1, &entry, length, error) &&
              copy->to->logs->append(copy->to, log, buffer_bytes(&entry), &placed, error) &&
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

static bool copy_log(Copy *copy, const char *log, Error *error)
{
    for (size_t position = 1, length = 1; position <= length; position++)
        if (!copy_entry(copy, log, position, &length, error))
            return false;
    return true;
}

/* An unfinished job starts again from its first run. */
static bool copy_job(Copy *copy, const char *name, Error *error)
{
    JobId id;
    JobStatus status, there;
    snprintf(id.hex, sizeof id.hex, "%s", name);
    if (!store_job_status(copy->from, &id, &status, error))
        return error->kind == ERROR_NOT_FOUND;
    bool present = store_job_status(copy->to, &id, &there, error), over = job_is_over(status.state);
    if (present ? !over || job_is_over(there.state) : error->kind != ERROR_NOT_FOUND)
        return present;

    Buffer contents = {0};
    bool ok =
        store_job_read(copy->from, &id, over ? JOB_SLOT_OUTCOME : JOB_SLOT_ORDER, &contents, error);
    if (ok && !present)
        ok = over ? store_job_add(copy->to, &id, bytes_of_string(""), 0, SIZE_MAX, error)
                  : store_job_add(copy->to, &id, buffer_bytes(&contents), status.runs, SIZE_MAX,
                                  error);
    if (ok && over)
        ok = store_job_end(copy->to, &id, status.state, buffer_bytes(&contents), error);
    copy->added += ok;
    buffer_free(&contents);
    return ok;
}

static bool copy_each(Copy *copy, bool (*list)(Store *, Buffer *, Error *),
                      bool (*copy_one)(Copy *, const char *, Error *), Error *error)
{
    Buffer names = {0};
    bool ok = list(copy->from, &names, error);
    for (size_t at = 0; ok && at < names.size; at += strlen((char *)names.data + at) + 1)
        ok = copy_one(copy, (char *)names.data + at, error);
    buffer_free(&names);
    return ok;
}

bool store_copy(Store *from, Store *to, size_t *added, Error *error)
{
    Copy copy = {.from = from, .to = to};
    bool ok = copy_each(&copy, from->logs->names, copy_log, error) &&
              copy_each(&copy, from->jobs->ids, copy_job, error);
    *added = copy.added;
    return ok;
}

/* Files, assignments and attempts, as logs:
 *
 *   scene/DIGEST, asset/DIGEST   one entry, the file
 *   assignment/NAME              an entry for each version; an empty one is a deletion
 *   attempts/NAME                an entry for each: time, version, student, NUL, result */
#include <endian.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "server/store/backend.h"

enum { LOG_NAME_SIZE = 320, ATTEMPT_BATCH = 128 };

typedef struct {
    char text[LOG_NAME_SIZE];
} LogName;

static bool name_log(LogName *log, const char *kind, const char *name, Error *error)
{
    return snprintf(log->text, sizeof log->text, "%s/%s", kind, name) < LOG_NAME_SIZE ||
           error_set(error, ERROR_INVALID, "the name is too long");
}

static const char *const shelf_names[] = {[SHELF_SCENES] = "scene", [SHELF_ASSETS] = "asset"};

bool store_log_is_limited(const char *log)
{
    for (size_t i = 0; i < COUNT_OF(shelf_names); i++)
        if (bytes_start_with(bytes_of_string(log), shelf_names[i]))
            return true;
    return false;
}

bool store_file_put(Store *store, Shelf shelf, Bytes contents, Digest *name, Error *error)
{
    LogName log;
    size_t position = 1;
    *name = digest_of(contents);
    return name_log(&log, shelf_names[shelf], name->hex, error) &&
           store->logs->append(store, log.text, contents, &position, error);
}

bool store_file_get(Store *store, Shelf shelf, const Digest *name, Buffer *contents, Error *error)
{
    LogName log;
    size_t length;
    if (!name_log(&log, shelf_names[shelf], name->hex, error) ||
        !store->logs->read(store, log.text, 1, 1, contents, &length, error))
        return false;
    return length > 0 ||
           error_set(error, ERROR_NOT_FOUND, "there is no %s %s; POST it to /v1/%ss first",
                     shelf_names[shelf], name->hex, shelf_names[shelf]);
}

/* Reads entry `*position`, or if that is 0 the last. */
static bool read_entry(Store *store, const LogName *log, size_t *position, Buffer *entry,
                       Error *error)
{
    size_t length;
    if (*position == 0 && !store->logs->read(store, log->text, 1, 0, NULL, position, error))
        return false;
    return *position == 0 ||
           store->logs->read(store, log->text, *position, 1, entry, &length, error);
}

/* Makes `document` the last entry, unless it is already. `was_empty` describes the one before. */
static bool set_assignment(Store *store, const char *name, Bytes document, size_t *version,
                           bool *was_empty, Error *error)
{
    LogName log;
    bool ok = name_log(&log, "assignment", name, error);
    for (bool settled = false; ok && !settled;) {
        Buffer last = {0};
        *version = 0;
        ok = read_entry(store, &log, version, &last, error);
        *was_empty = last.size == 0;
        settled = last.size == document.size &&
                  (last.size == 0 || memcmp(last.data, document.data, last.size) == 0);
        buffer_free(&last);
        if (ok && !settled) {
            ++*version;
            ok = store->logs->append(store, log.text, document, version, error);
            settled = *version != 0; /* else someone came between */
        }
    }
    return ok;
}

static bool no_assignment(const char *name, Error *error)
{
    return error_set(error, ERROR_NOT_FOUND, "there is no assignment \"%s\"", name);
}

bool store_assignment_put(Store *store, const char *name, Bytes document, size_t *version,
                          bool *created, Error *error)
{
    return set_assignment(store, name, document, version, created, error);
}

bool store_assignment_delete(Store *store, const char *name, Error *error)
{
    size_t version;
    bool was_absent;
    return set_assignment(store, name, bytes_of_string(""), &version, &was_absent, error) &&
           (!was_absent || no_assignment(name, error));
}

bool store_assignment_get(Store *store, const char *name, size_t *version, Buffer *document,
                          Error *error)
{
    LogName log;
    size_t before = document->size;
    return name_log(&log, "assignment", name, error) &&
           read_entry(store, &log, version, document, error) &&
           (document->size > before || no_assignment(name, error));
}

/* Both have the low byte first. */
typedef struct {
    uint64_t time, version;
} AttemptHead;

bool store_attempt_add(Store *store, const char *assignment, Attempt *attempt, Error *error)
{
    LogName log;
    Buffer entry = {0};
    attempt->number = 0;
    attempt->time = time(NULL);
    AttemptHead head = {htole64((uint64_t)attempt->time), htole64(attempt->version)};
    buffer_append(&entry, &head, sizeof head);
    buffer_append(&entry, attempt->student, strlen(attempt->student) + 1);
    buffer_append(&entry, attempt->result.data, attempt->result.size);
    bool ok = (!entry.failed || error_no_memory(error)) &&
              name_log(&log, "attempts", assignment, error) &&
              store->logs->append(store, log.text, buffer_bytes(&entry), &attempt->number, error);
    buffer_free(&entry);
    return ok;
}

static bool unpack_attempt(const Buffer *entry, size_t number, Attempt *attempt, Error *error)
{
    AttemptHead head;
    const uint8_t *end = entry->size > sizeof head
                             ? memchr(entry->data + sizeof head, 0, entry->size - sizeof head)
                             : NULL;
    if (!end)
        return error_set(error, ERROR_SYSTEM, "the record of attempt %zu is damaged", number);
    memcpy(&head, entry->data, sizeof head);
    *attempt = (Attempt){.number = number,
                         .time = (int64_t)le64toh(head.time),
                         .version = le64toh(head.version),
                         .student = (const char *)entry->data + sizeof head,
                         .result = {end + 1, (size_t)(entry->data + entry->size - end - 1)}};
    return true;
}

bool store_attempt_each(Store *store, const char *assignment, AttemptVisitor *visit, void *context,
                        Error *error)
{
    LogName log;
    bool ok = name_log(&log, "attempts", assignment, error);
    for (size_t first = 1, length = 1; ok && first <= length; first += ATTEMPT_BATCH) {
        Buffer entries[ATTEMPT_BATCH] = {{0}};
        ok = store->logs->read(store, log.text, first, ATTEMPT_BATCH, entries, &length, error);
        for (size_t i = 0; i < ATTEMPT_BATCH; i++) {
            Attempt attempt;
            if (ok && first + i <= length)
                ok = unpack_attempt(&entries[i], first + i, &attempt, error) &&
                     visit(context, &attempt, error);
            buffer_free(&entries[i]);
        }
    }
    return ok;
}

/* Assignments and attempts, as logs:
 *
 *   assignment/NAME    an entry for each version; an empty one is a deletion
 *   attempts/NAME      an entry for each: time, version, student, NUL, result
 *   receipt/KEY/NAME   the Stub of an attempt */
#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "server/store/backend.h"

enum { ATTEMPT_BATCH = 128 };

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

/* A name in the middle of some text, such as a description, need not be of an asset that exists. */
static bool hold_assets(Store *store, Bytes document, Error *error)
{
    Digest name;
    for (Bytes rest = document; store_next_asset(&rest, &name);) {
        const uint8_t *start = rest.data - DIGEST_LENGTH - strlen("asset:");
        bool is_source = start > document.data && start[-1] == '"' && bytes_start_with(rest, "\"");
        if (store_file_use(store, SHELF_ASSETS, &name, HOLD_FOR_EVER, error))
            continue;
        if (error->kind != ERROR_NOT_FOUND)
            return false;
        if (is_source)
            return error_set(error, ERROR_INVALID, "%s", error->detail);
    }
    return true;
}

/* Makes `document` the last entry, unless it is already. `was_empty` describes the one before. */
static bool set_assignment(Store *store, const char *name, Bytes document,
                           const Precondition *only_if, size_t *version, bool *was_empty,
                           Error *error)
{
    LogName log;
    bool ok = store_name_log(&log, "assignment", name, error);
    for (bool settled = false; ok && !settled;) {
        Buffer last = {0};
        *version = 0;
        ok = read_entry(store, &log, version, &last, error);
        *was_empty = last.size == 0;
        settled = last.size == document.size &&
                  (last.size == 0 || memcmp(last.data, document.data, last.size) == 0);
        buffer_free(&last);
        if (ok && only_if && (document.size > 0 || !*was_empty))
            ok = only_if->holds(only_if->context, *was_empty ? 0 : *version, error);
        if (ok && !settled) {
            ++*version;
            ok = hold_assets(store, document, error) &&
                 store_append(store, log.text, document, NO_STUB, version, error);
            settled = *version != 0; /* else someone came between */
        }
    }
    return ok;
}

static bool no_assignment(const char *name, Error *error)
{
    return error_set(error, ERROR_NOT_FOUND, "there is no assignment \"%s\"", name);
}

bool store_assignment_put(Store *store, const char *name, Bytes document,
                          const Precondition *only_if, size_t *version, bool *created, Error *error)
{
    return set_assignment(store, name, document, only_if, version, created, error);
}

bool store_assignment_delete(Store *store, const char *name, const Precondition *only_if,
                             Error *error)
{
    size_t version;
    bool was_absent;
    return set_assignment(store, name, bytes_of_string(""), only_if, &version, &was_absent,
                          error) &&
           (!was_absent || no_assignment(name, error));
}

bool store_assignment_get(Store *store, const char *name, size_t *version, Buffer *document,
                          Error *error)
{
    LogName log;
    size_t before = document->size;
    return store_name_log(&log, "assignment", name, error) &&
           read_entry(store, &log, version, document, error) &&
           (document->size > before || no_assignment(name, error));
}

bool store_assignment_size(Store *store, const char *name, size_t *version, size_t *size,
                           Error *error)
{
    LogName log;
    return store_name_log(&log, "assignment", name, error) &&
           store->logs->size(store, log.text, version, size, error) &&
           (*size > 0 || no_assignment(name, error));
}

static bool visit_assets(Store *store, const char *log, AssetVisitor *visit, void *context,
                         Error *error)
{
    bool ok = true;
    for (size_t version = 1, length = 1; ok && version <= length; version++) {
        Buffer document = {0};
        Digest name;
        ok = store->logs->read(store, log, version, 1, &document, &length, error);
        for (Bytes rest = buffer_bytes(&document); ok && store_next_asset(&rest, &name);)
            ok = visit(context, strchr(log, '/') + 1, &name, error);
        buffer_free(&document);
    }
    return ok;
}

bool store_assignment_assets(Store *store, AssetVisitor *visit, void *context, Error *error)
{
    Buffer names = {0};
    bool ok = store->logs->names(store, "assignment/", &names, error);
    for (size_t at = 0; ok && at < names.size; at += strlen((char *)names.data + at) + 1)
        ok = visit_assets(store, (char *)names.data + at, visit, context, error);
    buffer_free(&names);
    return ok;
}

/* Both have the low byte first. */
typedef struct {
    uint64_t time, version;
} AttemptHead;

static bool has_key(const Receipt *receipt)
{
    return receipt && receipt->key.hex[0];
}

static bool name_stub(LogName *log, const char *assignment, const Receipt *receipt, Error *error)
{
    char kind[sizeof "receipt/" + DIGEST_LENGTH];
    snprintf(kind, sizeof kind, "receipt/%s", receipt->key.hex);
    return store_name_log(log, kind, assignment, error);
}

bool store_attempt_add(Store *store, const char *assignment, Attempt *attempt,
                       const Receipt *receipt, Error *error)
{
    LogName log, stub = {""};
    Buffer entry = {0};
    attempt->number = 0;
    attempt->time = time(NULL);
    AttemptHead head = {htole64((uint64_t)attempt->time), htole64(attempt->version)};
    buffer_append(&entry, &head, sizeof head);
    buffer_append(&entry, attempt->student, strlen(attempt->student) + 1);
    buffer_append(&entry, attempt->result.data, attempt->result.size);
    bool ok = (!entry.failed || error_no_memory(error)) &&
              store_name_log(&log, "attempts", assignment, error) &&
              (!has_key(receipt) || name_stub(&stub, assignment, receipt, error)) &&
              store_append(store, log.text, buffer_bytes(&entry),
                           (Stub){stub.text, receipt ? receipt->request.hex : ""}, &attempt->number,
                           error);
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
    bool ok = store_name_log(&log, "attempts", assignment, error);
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

static size_t position_in(const Buffer *stub)
{
    return stub->size > DIGEST_LENGTH ? strtoull((char *)stub->data + DIGEST_LENGTH, NULL, 10) : 0;
}

/* `*number` is 0 if the receipt has not been used. */
static bool read_stub(Store *store, const char *assignment, const Receipt *receipt, size_t *number,
                      Error *error)
{
    LogName log;
    Buffer stub = {0};
    bool ok = name_stub(&log, assignment, receipt, error) &&
              read_entry(store, &log, &(size_t){1}, &stub, error);
    *number = position_in(&stub);
    if (ok && *number > 0)
        ok = bytes_start_with(buffer_bytes(&stub), receipt->request.hex) || store_key_reused(error);
    buffer_free(&stub);
    return ok;
}

bool store_has_attempt_of(Store *store, const char *log, const Buffer *stub, bool *has,
                          Error *error)
{
    LogName attempts;
    size_t length = 0;
    const char *slash = strchr(log + strlen("receipt/"), '/');
    bool ok = !slash || (store_name_log(&attempts, "attempts", slash + 1, error) &&
                         store->logs->read(store, attempts.text, 1, 0, NULL, &length, error));
    *has = length > 0 && position_in(stub) <= length;
    return ok;
}

bool store_attempt_find(Store *store, const char *assignment, const Receipt *receipt,
                        AttemptVisitor *visit, void *context, Error *error)
{
    size_t number = 0;
    if (has_key(receipt) && !read_stub(store, assignment, receipt, &number, error))
        return false;
    LogName log;
    Buffer entry = {0};
    Attempt attempt;
    bool ok = number == 0 ||
              (store_name_log(&log, "attempts", assignment, error) &&
               read_entry(store, &log, &number, &entry, error) &&
               unpack_attempt(&entry, number, &attempt, error) && visit(context, &attempt, error));
    buffer_free(&entry);
    return ok;
}

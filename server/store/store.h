/* Everything that outlives the process, on SQLite (one machine) or Redis (several). Any thread may
 * call these, and they block. What they acknowledge survives a crash. Besides the errors named,
 * any may give ERROR_UNAVAILABLE, and any that writes ERROR_FULL, having changed nothing.
 * ERROR_LIMIT always means that a client is past its share. */
#pragma once

#include "renderer/base/digest.h"
#include "server/store/client.h"

typedef struct Store Store;

/* Large enough never to be met, and small enough to add to. */
#define STORE_NO_LIMIT (SIZE_MAX / 8)

typedef struct {
    size_t data_bytes;     /* of all but the cache; never refuses an assignment or an attempt */
    size_t cache_bytes;    /* 0 keeps no images */
    double cache_seconds;  /* Redis only: how long an unused image stays */
    double job_seconds;    /* how long a finished job stays */
    double claim_seconds;  /* how long a claim lasts without store_claim_renew */
    double upload_seconds; /* how long an unused anonymous file stays; 0 for ever */
    bool only_copied;      /* Redis only: it is the source of a copy, so it is never upgraded */
} StoreSettings;

/* Both upgrade a store that an older release wrote, and refuse one from a newer. The folder must
 * exist. Redis need not be up. */
Store *store_open_sqlite(const char *folder, const StoreSettings *settings, Error *error);
Store *store_open_redis(const char *url, const StoreSettings *settings, Error *error);
void store_close(Store *store);
const StoreSettings *store_settings(const Store *store);
/* ERROR_NOT_FOUND if opening the folder would start an empty store. */
bool store_sqlite_exists(const char *folder, Error *error);

typedef struct {
    size_t data_bytes, cache_bytes, unfinished_jobs;
    bool durable; /* false for a Redis without its append-only file */
    bool full;    /* the disk, or Redis's memory, has no room even for a grade */
} StoreUsage;

/* Also the test of whether the store can be reached. */
bool store_usage(Store *store, StoreUsage *usage, Error *error);

/* Fails at once if the last call found the store away. */
bool store_worth_trying(Store *store, Error *error);

/* Frees the room of expired jobs and files. `deletions` counts the files that have ever been
 * deleted, by any node. */
bool store_tidy(Store *store, size_t *deletions, Error *error);

/* Reading or writing a value holds up to this many copies of it in memory. */
enum { STORE_COPIES = 3 };

/* Files, named by their content. Every getter in this header appends to its Buffer, and gives
 * ERROR_NOT_FOUND for what is not there. */

typedef enum { SHELF_SCENES, SHELF_ASSETS } Shelf;

/* How firmly a file is kept. It only ever rises. These numbers are stored. */
typedef enum {
    HOLD_WHILE_USED, /* an anonymous upload */
    HOLD_UNTIL_DELETED,
    HOLD_FOR_EVER, /* an assignment names it */
} Hold;

typedef struct {
    Digest id;
    Client client; /* the first to store it */
    size_t bytes;
    double stored, used; /* seconds since 1970 */
    Hold hold;
} FileInfo;

bool store_file_put(Store *store, Shelf shelf, const Client *client, Bytes contents, Digest *name,
                    Error *error);
bool store_file_get(Store *store, Shelf shelf, const Digest *name, Buffer *contents, Error *error);
bool store_file_info(Store *store, Shelf shelf, const Digest *name, FileInfo *info, Error *error);
/* Notes that the file is in use now, and raises its hold to at least this one. */
bool store_file_use(Store *store, Shelf shelf, const Digest *name, Hold hold, Error *error);
/* Appends a FileInfo for each of `count` files from `first` on, the largest first. */
bool store_file_list(Store *store, Shelf shelf, size_t first, size_t count, Buffer *infos,
                     Error *error);
/* ERROR_INVALID for HOLD_FOR_EVER. Assignments from a release without holds have set none, so ask
 * store_assignment_assets first. */
bool store_file_delete(Store *store, Shelf shelf, const Digest *name, Error *error);

/* Finds the next "asset:DIGEST" in the text, and moves `text` past it. */
bool store_next_asset(Bytes *text, Digest *name);

/* The cache, which may forget at any time, and does so whenever data needs its room. The caller
 * checks what it gets back. */

typedef enum {
    CACHE_OPTIONAL, /* the caller can do without, so a slow store is not waited for */
    CACHE_NEEDED,   /* and an entry that is put so is the last to be evicted */
} CacheNeed;

bool store_cache_put(Store *store, const Digest *key, Bytes entry, CacheNeed need, Error *error);
/* Sets `*size`, and reads the entry only if that is at most `most`. */
bool store_cache_get(Store *store, const Digest *key, CacheNeed need, size_t most, Buffer *entry,
                     size_t *size, Error *error);

/* Assignments. Versions count from 1, are never reused and never change; deleting an assignment
 * hides it, and keeps its versions and its attempts. A document is never empty. */

/* Decides whether a change goes ahead, from the current version, which is 0 if there is none. */
typedef struct {
    bool (*holds)(void *context, size_t version, Error *error);
    void *context;
} Precondition;

/* The same document as the current one keeps its version. `created` says that none was current.
 * The assets that it names are held for ever. `only_if` may be NULL. */
bool store_assignment_put(Store *store, const char *name, Bytes document,
                          const Precondition *only_if, size_t *version, bool *created,
                          Error *error);
bool store_assignment_delete(Store *store, const char *name, const Precondition *only_if,
                             Error *error);
/* A `*version` of 0 asks for the current one, and is set to its number. */
bool store_assignment_get(Store *store, const char *name, size_t *version, Buffer *document,
                          Error *error);
bool store_assignment_size(Store *store, const char *name, size_t *version, size_t *size,
                           Error *error);

typedef bool AssetVisitor(void *context, const char *assignment, const Digest *asset, Error *error);

/* Visits every asset that any version of any assignment names, deleted ones too. */
bool store_assignment_assets(Store *store, AssetVisitor *visit, void *context, Error *error);

/* Lets a write be repeated without being done twice. */
typedef struct {
    Digest key;     /* the same for every repeat; empty if there is none */
    Digest request; /* of what was asked, to catch a key that is used for something else */
} Receipt;

typedef struct {
    size_t number; /* from 1 within the assignment, in the order recorded */
    int64_t time;  /* seconds since 1970 */
    size_t version;
    const char *student;
    Bytes result; /* whatever the grader wants back; when read, a NUL follows it */
} Attempt;

/* Sets the attempt's `number` and `time`. If the receipt, which may be NULL, has been used, nothing
 * is added and the number is 0. Attempts are never changed or removed. */
bool store_attempt_add(Store *store, const char *assignment, Attempt *attempt,
                       const Receipt *receipt, Error *error);

/* The attempt is borrowed for the call. Returning false, with the error set, ends the listing. */
typedef bool AttemptVisitor(void *context, const Attempt *attempt, Error *error);

/* Oldest first; none is not an error. */
bool store_attempt_each(Store *store, const char *assignment, AttemptVisitor *visit, void *context,
                        Error *error);
/* Visits the attempt that was added with this receipt, if there is one. ERROR_INVALID if that was
 * for another request. */
bool store_attempt_find(Store *store, const char *assignment, const Receipt *receipt,
                        AttemptVisitor *visit, void *context, Error *error);

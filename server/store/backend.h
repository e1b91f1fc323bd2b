/* What a kind of store implements. Only server/store/ includes this.
 *
 * Files, assignments and attempts are all built on one thing: a named log, whose entries are
 * numbered from 1 and never change. A file is a log of one entry, with a FileInfo beside it. */
#pragma once

#include "server/store/job_queue.h"

/* Of the layout, in both kinds. A store with a higher one is refused. */
enum { STORE_VERSION = 2 };

/* What a file or a job counts for on top of its contents, and each run of an unfinished job: about
 * what Redis takes for their keys and indexes. Macros, so that scripts can hold them. */
#define RECORD_BYTES 1024
#define RUN_BYTES 80
#define QUOTED(text) #text
#define AS_TEXT(macro) QUOTED(macro)

/* Standing.margin is `data_bytes` divided by this. For unfinished jobs it is the limit again. */
#define STORAGE_PER_MARGIN 8

/* A Receipt as it is kept: a log whose one entry is `request`, then a position in decimal. */
typedef struct {
    const char *log; /* empty for none */
    const char *request;
} Stub;

#define NO_STUB ((Stub){"", ""})

typedef struct {
    /* With a `*position` of 0, appends and sets it. With another, appends only if the entry would
     * land there, and otherwise sets it to 0. So it does too if the stub exists; else it writes
     * the stub in the same step. */
    bool (*append)(Store *store, const char *log, Bytes entry, Stub stub, size_t *position,
                   Error *error);
    /* Appends entry `first` + i to entries[i], for each of `count` that exists. */
    bool (*read)(Store *store, const char *log, size_t first, size_t count, Buffer *entries,
                 size_t *length, Error *error);
    /* Of one entry, or 0. A `*position` of 0 is set to the last. */
    bool (*size)(Store *store, const char *log, size_t *position, size_t *size, Error *error);
    /* Appends the name of every log that begins with `prefix`, each with its NUL. */
    bool (*names)(Store *store, const char *prefix, Buffer *names, Error *error);
} LogMethods;

/* As the functions in store.h, but a file goes by its log's name and a shelf by its own. `info`
 * leaves the id alone. Times of 0 in what `put` is given stand for now. */
typedef struct {
    bool (*put)(Store *store, const char *log, const FileInfo *info, Bytes contents, bool *added,
                Error *error);
    bool (*info)(Store *store, const char *log, FileInfo *info, bool *found, Error *error);
    bool (*use)(Store *store, const char *log, Hold hold, bool *found, Error *error);
    bool (*list)(Store *store, const char *shelf, size_t first, size_t count, Buffer *infos,
                 Error *error);
    /* Removes it unless it is held for ever, and says what its hold was. */
    bool (*remove)(Store *store, const char *log, bool *found, Hold *hold, Error *error);
    bool (*tidy)(Store *store, size_t *deletions, Error *error);
} FileMethods;

typedef struct {
    bool (*put)(Store *store, const Digest *key, Bytes entry, CacheNeed need, Error *error);
    bool (*get)(Store *store, const Digest *key, CacheNeed need, size_t most, Buffer *entry,
                size_t *size, Error *error);
    /* After a write of `bytes` gave ERROR_FULL: makes room, if the disk or the memory is the cause.
     * Returns whether the write is worth trying again. */
    bool (*give_way)(Store *store, size_t bytes);
} CacheMethods;

/* What is put as CACHE_NEEDED counts as used this many seconds from now. */
#define CACHE_HEAD_START (30.0 * 24 * 3600)

/* These are the functions of the same names in job_queue.h. `add` also sets the receipt's
 * `request` to that of the job that it found. */
typedef struct {
    bool (*add)(Store *store, NewJob *job, size_t most, Error *error);
    bool (*status)(Store *store, const JobId *id, JobStatus *status, Error *error);
    bool (*read)(Store *store, const JobId *id, long slot, Buffer *contents, Error *error);
    bool (*end)(Store *store, const JobId *id, JobState state, Bytes outcome, Error *error);
    bool (*tidy)(Store *store, Error *error);
    bool (*list)(Store *store, JobChoice which, Buffer *ids, Error *error);
    bool (*clients)(Store *store, Buffer *clients, Error *error);
    bool (*claim)(Store *store, const Client *client, Claim *claim, Error *error);
    bool (*renew)(Store *store, const Claim *claim, bool *wanted, Error *error);
    bool (*release)(Store *store, const Claim *claim, Error *error);
    bool (*deliver)(Store *store, const Claim *claim, Bytes part, bool *complete, Error *error);
} JobMethods;

/* The first member of each kind's own struct. */
struct Store {
    StoreSettings settings;
    const LogMethods *logs;
    const FileMethods *files;
    const CacheMethods *cache;
    const JobMethods *jobs;
    bool (*usage)(Store *store, StoreUsage *usage, Error *error);
    void (*close)(Store *store);
    bool (*worth_trying)(Store *store, Error *error); /* NULL if it always is */
    bool in_bulk; /* during a copy, whose writes need not reach the disk one by one */
};

/* Every write of data goes through this, so that the cache never keeps it out. */
#define WITH_ROOM(store, bytes, error, write) \
    ((write) || ((error)->kind == ERROR_FULL && (store)->cache->give_way(store, bytes) && (write)))

enum { LOG_NAME_SIZE = 320 };

typedef struct {
    char text[LOG_NAME_SIZE];
} LogName;

extern const char *const shelf_names[];

bool store_name_log(LogName *log, const char *kind, const char *name, Error *error);
bool store_append(Store *store, const char *log, Bytes entry, Stub stub, size_t *position,
                  Error *error);
/* Whether the store has the attempt that `stub`, the entry of the receipt's `log`, stands for. */
bool store_has_attempt_of(Store *store, const char *log, const Buffer *stub, bool *has,
                          Error *error);
/* store_file_put, for a file whose FileInfo is known. */
bool store_file_add(Store *store, Shelf shelf, const FileInfo *info, Bytes contents, bool *added,
                    Error *error);

/* Why a file or a job is kept out. Scripts return these numbers, negated. */
typedef enum {
    REFUSED_LIMIT = 1, /* `data_bytes` */
    REFUSED_SHARE,     /* the same, for a client that holds more than others do */
    REFUSED_RESERVE,   /* what is left of the disk or of Redis's memory is for staff */
    REFUSED_JOBS,
} Refusal;

/* Gives false. `most_jobs` is for REFUSED_JOBS. */
bool store_refuse(const Store *store, Refusal why, size_t most_jobs, Error *error);

/* More errors that both kinds give. */
#define store_too_new(version, error)                                                              \
    error_set(                                                                                     \
        error, ERROR_SYSTEM,                                                                       \
        "this store has version %zu, and this release of Candela reads up to %d; upgrade Candela", \
        (size_t)(version), STORE_VERSION)
#define store_not_cached(error) error_set(error, ERROR_NOT_FOUND, "this image is not in the cache")
#define store_no_job(error) \
    error_set(error, ERROR_NOT_FOUND, "there is no such job; finished jobs expire")
#define store_no_runs(error) error_set(error, ERROR_NOT_FOUND, "no run is waiting")
#define store_key_reused(error) \
    error_set(error, ERROR_INVALID, "this Idempotency-Key was already used for a different request")

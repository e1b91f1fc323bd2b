#include "server/work/upkeep.h"

#include <math.h>
#include <stdlib.h>

#include "server/work/clock.h"

static const double ROUND = 5;         /* seconds, at most */
static const double ALIAS_LIFE = 3600; /* the same */
enum { ROUNDS_PER_EXPIRY = 4 };        /* both are shorter if files would expire in between */
enum { MOST_NOTES = 4096 };

typedef struct {
    Digest name;
    Shelf shelf;
    Hold hold;
} Note;

struct Upkeep {
    Store *store;
    Cache *cache;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t wake;
    bool stopping;
    Buffer notes;
};

void upkeep_note(Upkeep *upkeep, Shelf shelf, const Digest *name, Hold hold)
{
    pthread_mutex_lock(&upkeep->lock);
    Note *notes = (Note *)upkeep->notes.data;
    size_t count = upkeep->notes.size / sizeof *notes, i = 0;
    while (i < count && (notes[i].shelf != shelf || strcmp(notes[i].name.hex, name->hex) != 0))
        i++;
    if (i < count && hold > notes[i].hold)
        notes[i].hold = hold;
    else if (i == count && count < MOST_NOTES)
        buffer_append(&upkeep->notes, &(Note){*name, shelf, hold}, sizeof *notes);
    if (count >= MOST_NOTES / 2)
        pthread_cond_signal(&upkeep->wake);
    pthread_mutex_unlock(&upkeep->lock);
}

void upkeep_note_assets(Upkeep *upkeep, Bytes text, Hold hold)
{
    Digest name, last = {""};
    for (size_t count = 0; count < MOST_NOTES / 8 && store_next_asset(&text, &name); last = name) {
        if (strcmp(name.hex, last.hex) != 0) {
            upkeep_note(upkeep, SHELF_ASSETS, &name, hold);
            count++;
        }
    }
}

/* False if some could not be delivered. Those are tried again in the next round. */
static bool deliver_notes(Upkeep *upkeep)
{
    pthread_mutex_lock(&upkeep->lock);
    Buffer taken = upkeep->notes;
    upkeep->notes = (Buffer){0};
    pthread_mutex_unlock(&upkeep->lock);
    bool ok = true;
    for (size_t i = 0; i < taken.size / sizeof(Note); i++) {
        const Note *note = (const Note *)taken.data + i;
        Error error;
        ok = ok && (store_file_use(upkeep->store, note->shelf, &note->name, note->hold, &error) ||
                    error.kind != ERROR_UNAVAILABLE);
        if (!ok)
            upkeep_note(upkeep, note->shelf, &note->name, note->hold);
    }
    buffer_free(&taken);
    return ok;
}

static double interval(const Upkeep *upkeep, double longest)
{
    const StoreSettings *settings = store_settings(upkeep->store);
    return settings->upload_seconds > 0
               ? fmin(longest, settings->upload_seconds / ROUNDS_PER_EXPIRY)
               : longest;
}

/* False when it is time to stop. */
static bool await_round(Upkeep *upkeep)
{
    pthread_mutex_lock(&upkeep->lock);
    if (!upkeep->stopping)
        clock_wait(&upkeep->wake, &upkeep->lock, interval(upkeep, ROUND));
    bool go_on = !upkeep->stopping;
    pthread_mutex_unlock(&upkeep->lock);
    return go_on;
}

/* A request that an alias answers is not read, so it neither notes its files nor sees that one has
 * been deleted. Hence the aliases are forgotten now and then, and after every deletion. */
static void *upkeep_main(void *argument)
{
    Upkeep *upkeep = argument;
    size_t known = SIZE_MAX, deletions;
    double forgotten = clock_now();
    Error ignored;
    do {
        if (!deliver_notes(upkeep) || !store_tidy(upkeep->store, &deletions, &ignored))
            continue;
        if ((known != SIZE_MAX && deletions != known) ||
            clock_now() - forgotten >= interval(upkeep, ALIAS_LIFE)) {
            cache_forget_aliases(upkeep->cache);
            forgotten = clock_now();
        }
        known = deletions;
    } while (await_round(upkeep));
    if (store_worth_trying(upkeep->store, &ignored))
        deliver_notes(upkeep);
    return NULL;
}

Upkeep *upkeep_start(const Service *service, Error *error)
{
    Upkeep *upkeep = malloc(sizeof *upkeep);
    if (!upkeep) {
        error_no_memory(error);
        return NULL;
    }
    *upkeep = (Upkeep){service->store, renders_cache(service->renders),
                       .lock = PTHREAD_MUTEX_INITIALIZER};
    clock_condition_init(&upkeep->wake);
    if (pthread_create(&upkeep->thread, NULL, upkeep_main, upkeep) == 0)
        return upkeep;
    free(upkeep);
    error_set(error, ERROR_SYSTEM, "cannot start a thread");
    return NULL;
}

void upkeep_stop(Upkeep *upkeep)
{
    if (!upkeep)
        return;
    pthread_mutex_lock(&upkeep->lock);
    upkeep->stopping = true;
    pthread_cond_signal(&upkeep->wake);
    pthread_mutex_unlock(&upkeep->lock);
    pthread_join(upkeep->thread, NULL);
    buffer_free(&upkeep->notes);
    free(upkeep);
}

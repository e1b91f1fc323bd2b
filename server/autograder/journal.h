/* The grades of a class, on disk: so that memory does not grow with the class, and so that a run
 * that was interrupted can go on. Each line of the file is a key, a blank and a grade. Any thread
 * may call these. */
#pragma once

#include <jansson.h>

#include "renderer/base/digest.h"

typedef struct Journal Journal;

/* Where a grade lies in the file. */
typedef struct {
    size_t offset, size;
} JournalEntry;

/* Keeps the whole lines that the file already has, unless `restart` is set. Fails if another run is
 * using it. */
Journal *journal_open(const char *path, bool restart, Error *error);
/* Takes NULL too. */
void journal_close(Journal *journal);

/* Finds only what an earlier run wrote. */
bool journal_find(const Journal *journal, const Digest *key, JournalEntry *entry);
/* With no key, no later run will find the grade. */
bool journal_add(Journal *journal, const Digest *key, const json_t *grade, JournalEntry *entry,
                 Error *error);
/* A new reference, or NULL. */
json_t *journal_read(const Journal *journal, JournalEntry entry, Error *error);

#include "server/autograder/journal.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#include "renderer/base/json.h"
#include "server/autograder/tree.h"

enum { GRADE_START = DIGEST_LENGTH + 1 };

struct Journal {
    FILE *file;      /* read as a stream once, and then only through its descriptor */
    json_t *earlier; /* {key: [offset, size]} */
    pthread_mutex_t lock;
    size_t size;
};

static bool fail_to_use(Error *error)
{
    return error_set(error, ERROR_SYSTEM, "cannot use the file of grades so far: %s",
                     strerror(errno));
}

static bool is_whole(const char *line, size_t length)
{
    json_t *grade = length > GRADE_START && line[length - 1] == '\n'
                        ? json_loadb(line + GRADE_START, length - GRADE_START, 0, NULL)
                        : NULL;
    bool ok = json_is_object(grade);
    json_decref(grade);
    return ok;
}

/* A crash may have left half a line, which is cut off. */
static bool read_earlier(Journal *journal, Error *error)
{
    char *line = NULL;
    size_t capacity = 0;
    bool ok = true;
    for (ssize_t length; ok && (length = getline(&line, &capacity, journal->file)) > 0 &&
                         is_whole(line, (size_t)length);) {
        line[DIGEST_LENGTH] = 0;
        json_t *place = json_pack("[II]", (json_int_t)journal->size + GRADE_START,
                                  (json_int_t)length - GRADE_START);
        ok = json_object_set_new_nocheck(journal->earlier, line, place) == 0 ||
             error_no_memory(error);
        journal->size += (size_t)length;
    }
    free(line);
    return ok;
}

static bool open_file(Journal *journal, const char *path, Error *error)
{
    if (!tree_make_parents(path, error))
        return false;
    int descriptor = open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (descriptor < 0 || !(journal->file = fdopen(descriptor, "r")))
        return fail_to_use(error);
    return flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ||
           error_set(error, ERROR_UNAVAILABLE, "another run is grading this class the same way");
}

Journal *journal_open(const char *path, bool restart, Error *error)
{
    Journal *journal = calloc(1, sizeof *journal);
    if (journal)
        *journal = (Journal){.earlier = json_object(), .lock = PTHREAD_MUTEX_INITIALIZER};
    if (((journal && journal->earlier) || error_no_memory(error)) &&
        open_file(journal, path, error) && (restart || read_earlier(journal, error)) &&
        (ftruncate(fileno(journal->file), (off_t)journal->size) == 0 || fail_to_use(error)))
        return journal;
    journal_close(journal);
    return NULL;
}

void journal_close(Journal *journal)
{
    if (!journal)
        return;
    if (journal->file)
        fclose(journal->file);
    json_decref(journal->earlier);
    free(journal);
}

bool journal_find(const Journal *journal, const Digest *key, JournalEntry *entry)
{
    const json_t *place = json_object_get(journal->earlier, key->hex);
    *entry = (JournalEntry){(size_t)json_integer_value(json_array_get(place, 0)),
                            (size_t)json_integer_value(json_array_get(place, 1))};
    return place != NULL;
}

bool journal_add(Journal *journal, const Digest *key, const json_t *grade, JournalEntry *entry,
                 Error *error)
{
    Buffer line = {0};
    buffer_printf(&line, "%*s ", DIGEST_LENGTH, key ? key->hex : "-");
    bool ok = (json_write(grade, JSON_COMPACT, &line) && buffer_append(&line, "\n", 1)) ||
              error_no_memory(error);
    pthread_mutex_lock(&journal->lock);
    ok = ok && tree_write_descriptor(fileno(journal->file), buffer_bytes(&line), error);
    *entry = (JournalEntry){journal->size + GRADE_START, line.size - GRADE_START};
    journal->size += line.size;
    pthread_mutex_unlock(&journal->lock);
    buffer_free(&line);
    return ok;
}

json_t *journal_read(const Journal *journal, JournalEntry entry, Error *error)
{
    char *text = malloc(entry.size);
    json_t *grade = text && pread(fileno(journal->file), text, entry.size, (off_t)entry.offset) ==
                                (ssize_t)entry.size
                        ? json_loadb(text, entry.size, 0, NULL)
                        : NULL;
    if (!grade)
        fail_to_use(error);
    free(text);
    return grade;
}

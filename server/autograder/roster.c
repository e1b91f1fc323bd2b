#include "server/autograder/roster.h"

#include <ctype.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text.h"
#include "renderer/image/image.h"
#include "server/autograder/export_names.h"
#include "server/autograder/tree.h"

enum { MOST_WRAPPERS = 4 };

/* One folder on the way down to the students. */
typedef struct {
    char *path;
    StringList entries; /* without litter */
    bool is_canvas;
} Level;

typedef struct {
    Roster *roster;
    Unpacking how;      /* its `skipped` has whole paths */
    StringList folders; /* that were unpacked */
    json_t *gradescope_names;
} Reading;

static void level_free(Level *level)
{
    free(level->path);
    strings_free(&level->entries);
}

/* Canvas's names are only words and numbers, which staff might choose too. So most entries must
 * have them, and each file must have a number of its own. */
static bool looks_like_canvas(const StringList *entries)
{
    json_t *serials = json_object();
    size_t named = 0, numbered = 0;
    for (size_t i = 0; i < entries->count; i++) {
        ExportName parts = export_name_read(entries->items[i]);
        named += parts.platform == PLATFORM_CANVAS;
        if (parts.platform == PLATFORM_CANVAS && parts.serial[0])
            numbered += json_object_set_new(serials, parts.serial, json_null()) == 0;
    }
    /* Staff may have unzipped each zip beside itself, so a number may come twice. */
    size_t different = json_object_size(serials);
    json_decref(serials);
    return 2 * named > entries->count && 2 * different >= numbered &&
           (different > 1 || numbered == 1);
}

/* Takes over `path`. */
static bool level_open(Level *level, char *path, Error *error)
{
    StringList all = {0};
    *level = (Level){.path = path};
    bool ok = path ? tree_list(path, &all, error) : error_no_memory(error);
    for (size_t i = 0; ok && i < all.count; i++)
        if (all.items[i][0] != '.' && !archive_is_litter(all.items[i]))
            ok = strings_add(&level->entries, all.items[i]) || error_no_memory(error);
    strings_free(&all);
    level->is_canvas = looks_like_canvas(&level->entries);
    return ok;
}

static ExportName name_parts(const Level *level, const char *entry)
{
    ExportName parts = export_name_read(entry);
    return parts.platform != PLATFORM_CANVAS || level->is_canvas ? parts : (ExportName){0};
}

static mode_t kind_of(const Level *level, const char *entry)
{
    char path[PATH_MAX];
    struct stat status;
    snprintf(path, sizeof path, "%s/%s", level->path, entry);
    return lstat(path, &status) == 0 ? status.st_mode & S_IFMT : 0;
}

/* A link is listed, so that its student is not lost, though it is never followed. */
static bool is_whole_submission(const Level *level, const char *entry)
{
    mode_t kind = kind_of(level, entry);
    return kind == S_IFDIR || kind == S_IFLNK || archive_stem_length(entry) > 0;
}

/* Whether a folder that is alone in its own holds the class, and not one student's work. */
static bool holds_class(const Level *level)
{
    size_t whole = 0;
    for (size_t i = 0; i < level->entries.count; i++) {
        const char *entry = level->entries.items[i];
        if (name_parts(level, entry).platform || strcmp(entry, GRADESCOPE_METADATA) == 0)
            return true;
        whole += is_whole_submission(level, entry);
    }
    return whole >= 2 && 2 * whole > level->entries.count;
}

/* Gives the folder that it made, to free, or NULL. */
static char *unpack(Reading *reading, const char *path, Error *error)
{
    Roster *roster = reading->roster;
    struct stat status;
    if (stat(path, &status) != 0) {
        error_set(error, ERROR_INVALID, "%s", strerror(errno));
        return NULL;
    }
    char stamp[2 * DIGEST_LENGTH];
    snprintf(stamp, sizeof stamp, "%s %ld %ld %ld", roster->stamp.hex, (long)status.st_size,
             (long)status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    roster->stamp = digest_of(bytes_of_string(stamp));
    if (!roster->scratch && !(roster->scratch = tree_create_scratch(error)))
        return NULL;
    if (!strings_printf(&reading->folders, "%s/%zu/", roster->scratch, reading->folders.count)) {
        error_no_memory(error);
        return NULL;
    }
    const char *folder = reading->folders.items[reading->folders.count - 1];
    json_t *skipped = json_object(), *why;
    Unpacking how = reading->how;
    how.skipped = skipped;
    bool ok = tree_make_parents(folder, error) && archive_unpack(path, folder, &how, error);
    const char *relative;
    json_object_foreach(skipped, relative, why) {
        char whole[2 * PATH_MAX];
        snprintf(whole, sizeof whole, "%s%s", folder, relative);
        json_object_set_nocheck(reading->how.skipped, whole, why);
    }
    json_decref(skipped);
    char *copy = ok ? strndup(folder, strlen(folder) - 1) : NULL;
    if (ok && !copy)
        error_no_memory(error);
    return copy;
}

/* Goes down through folders and archives that only wrap the class. Leaves `level` as it is if they
 * turn out to wrap one student's work. */
static bool descend(Reading *reading, Level *level, int wrappers, bool *found, Error *error)
{
    *found = holds_class(level);
    if (*found || level->entries.count != 1 || wrappers == MOST_WRAPPERS)
        return true;
    const char *entry = level->entries.items[0];
    mode_t kind = kind_of(level, entry);
    if (kind != S_IFDIR && (kind != S_IFREG || archive_stem_length(entry) == 0))
        return true;
    char *path = string_printf("%s/%s", level->path, entry);
    char *folder = path && kind == S_IFREG ? unpack(reading, path, error) : NULL;
    Level inner = {0};
    bool ok = !path             ? error_no_memory(error)
              : kind == S_IFREG ? folder && level_open(&inner, folder, error)
                                : level_open(&inner, strdup(path), error);
    ok = ok ? descend(reading, &inner, wrappers + 1, found, error)
            : error->kind == ERROR_INVALID || error->kind == ERROR_LIMIT;
    if (ok && *found) {
        Level outer = *level;
        *level = inner;
        inner = outer;
    }
    level_free(&inner);
    free(path);
    return ok;
}

static Student *find_student(const Roster *roster, const char *name)
{
    for (size_t i = 0; i < roster->count; i++)
        if (strcmp(roster->students[i].name, name) == 0)
            return &roster->students[i];
    return NULL;
}

/* There is room for as many students as entries. */
static Student *add_student(Reading *reading, const char *given, const char *entry)
{
    Roster *roster = reading->roster;
    char name[PATH_MAX], unique[PATH_MAX + 32];
    archive_decode_name(given, reading->how.encoding, name);
    text_make_printable(name);
    if (find_student(roster, name)) {
        archive_decode_name(entry, reading->how.encoding, name);
        text_make_printable(name);
    }
    snprintf(unique, sizeof unique, "%s", name);
    for (int number = 2; find_student(roster, unique); number++)
        snprintf(unique, sizeof unique, "%s #%d", name, number);
    Student *student = &roster->students[roster->count];
    if (!(student->name = strdup(unique)))
        return NULL;
    roster->count++;
    return student;
}

static bool add_part(Student *student, const Level *level, const char *entry, const char *name)
{
    return student && strings_printf(&student->paths, "%s/%s", level->path, entry) &&
           strings_add(&student->names, name);
}

static bool add_plain(Reading *reading, const Level *level, const char *entry)
{
    if (!is_whole_submission(level, entry))
        return strcmp(entry, GRADESCOPE_METADATA) == 0 ||
               strings_printf(&reading->roster->warnings,
                              "%s is not a folder or an archive, so it was not graded", entry);
    size_t length = kind_of(level, entry) == S_IFDIR ? 0 : archive_stem_length(entry);
    char stem[NAME_MAX + 1];
    snprintf(stem, sizeof stem, "%.*s", length > 0 ? (int)length : NAME_MAX, entry);
    const char *known = json_string_value(json_object_get(reading->gradescope_names, stem));
    return add_part(add_student(reading, known ? known : stem, entry), level, entry, "");
}

/* The length of the assignment's name, with its underscore: all that Blackboard's names share. */
static size_t blackboard_prefix(const Level *level)
{
    ExportName first = {0};
    size_t common = NAME_MAX;
    for (size_t i = 0; i < level->entries.count; i++) {
        ExportName parts = export_name_read(level->entries.items[i]);
        if (parts.platform != PLATFORM_BLACKBOARD)
            continue;
        first = first.platform ? first : parts;
        size_t shared = 0;
        for (size_t at = 0;
             at < common && parts.student[at] && parts.student[at] == first.student[at]; at++)
            shared = parts.student[at] == '_' ? at + 1 : shared;
        common = shared;
    }
    return common;
}

static bool note_once(Student *student, const char *note)
{
    return strings_have(&student->notes, note) || strings_add(&student->notes, note);
}

/* Canvas renames a file that is handed in again: "main.c" becomes "main-1.c", which no Makefile
 * knows. An image keeps its name, since a test's own may end that way. */
static bool undo_canvas_renaming(Student *student, char *file)
{
    char *end = strrchr(file, '.'), *digits = end = end ? end : file + strlen(file);
    while (digits > file && isdigit((uint8_t)digits[-1]))
        digits--;
    if (digits == end || end - digits > 2 || digits - file < 2 || digits[-1] != '-' ||
        image_extension(file) || archive_stem_length(file) > 0)
        return true;
    bool ok = strings_printf(&student->notes, "%s was taken to be %.*s%s, as Canvas renames files.",
                             file, (int)(digits - 1 - file), file, end);
    memmove(digits - 1, end, strlen(end) + 1);
    return ok;
}

/* Entries come in order of name, so a later attempt comes after an earlier one. */
static bool begin_attempt(Student *student, const char *attempt)
{
    if (student->attempt && strcmp(student->attempt, attempt) == 0)
        return true;
    if (student->attempt && !note_once(student, "Only the last attempt was graded."))
        return false;
    strings_free(&student->paths);
    strings_free(&student->names);
    free(student->attempt);
    return (student->attempt = strdup(attempt)) != NULL;
}

static bool add_exported(Reading *reading, const Level *level, const char *entry, ExportName parts,
                         size_t prefix)
{
    char name[2 * NAME_MAX + 8];
    snprintf(name, sizeof name, "%s%s%s%s",
             parts.student + (parts.platform == PLATFORM_BLACKBOARD ? prefix : 0),
             parts.id[0] ? " (" : "", parts.id, parts.id[0] ? ")" : "");
    Student *student = NULL;
    for (Student *s = reading->roster->students;
         s < reading->roster->students + reading->roster->count; s++)
        student = s->group && strcmp(s->group, name) == 0 ? s : student;
    if (!student &&
        !((student = add_student(reading, name, entry)) && (student->group = strdup(name))))
        return false;
    bool is_receipt = !parts.file[0] && kind_of(level, entry) == S_IFREG;
    return (parts.platform != PLATFORM_BLACKBOARD || begin_attempt(student, parts.serial)) &&
           (parts.platform != PLATFORM_CANVAS || undo_canvas_renaming(student, parts.file)) &&
           (!parts.is_late || note_once(student, "Canvas marks this submission as late.")) &&
           (is_receipt || add_part(student, level, entry, parts.file));
}

/* Hands each entry that could not be unpacked to the student whose it was. */
static bool share_out_skipped(const Reading *reading, const Level *level)
{
    Roster *roster = reading->roster;
    const char *path;
    json_t *why;
    bool ok = true;
    json_object_foreach(reading->how.skipped, path, why) {
        StringList *list = &roster->warnings;
        for (Student *s = roster->students; s < roster->students + roster->count; s++)
            for (size_t i = 0; i < s->paths.count; i++)
                list = path_is_within(path, s->paths.items[i]) ? &s->problems : list;
        bool is_below = path_is_within(path, level->path) && path[strlen(level->path)];
        if (is_below)
            ok &= strings_printf(list, "%.200s in the export was left out: %s%s",
                                 path[strlen(level->path) + 1] ? path + strlen(level->path) + 1
                                                               : "A file",
                                 json_string_value(why), list == &roster->warnings ? "" : ".");
    }
    return ok;
}

static bool read_gradescope_names(Reading *reading, const Level *level, Error *error)
{
    if (kind_of(level, GRADESCOPE_METADATA) != S_IFREG)
        return true;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" GRADESCOPE_METADATA, level->path);
    return (reading->gradescope_names = export_read_gradescope_names(path, error)) ||
           (!error_is_ours(error) &&
            (strings_printf(&reading->roster->warnings,
                            GRADESCOPE_METADATA ": %s; students are named by their folders",
                            error->detail) ||
             error_no_memory(error)));
}

static int by_name(const void *a, const void *b)
{
    const char *first = ((const Student *)a)->name, *second = ((const Student *)b)->name;
    int letters = tolower((uint8_t)first[0]) - tolower((uint8_t)second[0]);
    return letters ? letters : strverscmp(first, second);
}

static bool read_students(Reading *reading, const Level *level, Error *error)
{
    Roster *roster = reading->roster;
    if (!read_gradescope_names(reading, level, error))
        return false;
    bool ok = (roster->students = calloc(level->entries.count + 1, sizeof(Student))) != NULL;
    size_t prefix = blackboard_prefix(level);
    roster->count = 0;
    for (size_t i = 0; ok && i < level->entries.count; i++) {
        const char *entry = level->entries.items[i];
        ExportName parts = name_parts(level, entry);
        ok = parts.platform ? add_exported(reading, level, entry, parts, prefix)
                            : add_plain(reading, level, entry);
    }
    if (!ok || !share_out_skipped(reading, level))
        return error_no_memory(error);
    qsort(roster->students, roster->count, sizeof(Student), by_name);
    return roster->count > 0 ||
           error_set(error, ERROR_INVALID,
                     "there is no folder or archive in it, so no student; for one student's files, "
                     "leave --class out");
}

bool roster_read(const char *path, const Intake *intake, Quota most, const Runner *runner,
                 Roster *roster, Error *error)
{
    *roster = (Roster){0};
    Reading reading = {roster,
                       .how = {&most, intake->most.bytes, intake->encoding, json_object(), runner}};
    struct stat status;
    bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode), found;
    char *top = is_folder ? strdup(path) : unpack(&reading, path, error);
    Level level = {0};
    bool ok = (top || is_folder) && level_open(&level, top, error) &&
              descend(&reading, &level, 0, &found, error) && read_students(&reading, &level, error);
    level_free(&level);
    strings_free(&reading.folders);
    json_decref(reading.how.skipped);
    json_decref(reading.gradescope_names);
    return ok;
}

void roster_free(Roster *roster)
{
    for (size_t i = 0; i < roster->count; i++) {
        Student *student = &roster->students[i];
        free(student->name);
        free(student->group);
        free(student->attempt);
        strings_free(&student->paths);
        strings_free(&student->names);
        strings_free(&student->notes);
        strings_free(&student->problems);
    }
    free(roster->students);
    strings_free(&roster->warnings);
    tree_remove(roster->scratch);
    free(roster->scratch);
}

bool student_gather(const Student *student, Submission *submission, Error *error)
{
    enum { MOST_PROBLEMS = 5 };
    for (size_t i = 0; i < student->problems.count && i < MOST_PROBLEMS; i++)
        strings_add(&submission->problems, student->problems.items[i]);
    strings_extend(&submission->notes, (const char *const *)student->notes.items);
    bool ok = !(submission->problems.failed || submission->notes.failed) || error_no_memory(error);
    for (size_t i = 0; ok && i < student->paths.count; i++)
        ok = submission_add(submission, student->paths.items[i], student->names.items[i], error);
    return ok;
}

/* One student's files, from folders, loose files and archives. It belongs to one thread. */
#pragma once

#include "renderer/base/digest.h"
#include "server/autograder/archive.h"
#include "server/grading/string_list.h"

typedef struct {
    Quota most;           /* for one student */
    const char *encoding; /* for archive_decode_name */
    bool opens_inner_archives;
} Intake;

typedef struct {
    /* For each file: its path as the student sees it, and where it is on this disk. A link or a
     * pipe is listed too, and must never be opened. */
    StringList names, paths;
    StringList problems; /* sentences about what could not be taken in */
    StringList notes;    /* and about anything else */

    const Intake *intake;
    const Runner *runner;
    Quota left;
    char *scratch; /* holds the unpacked archives */
    size_t archives;
    struct sha256_ctx state;
} Submission;

/* It borrows both arguments, and needs freeing. */
Submission submission_begin(const Intake *intake, const Runner *runner);
void submission_free(Submission *submission);

/* Adds a file, a folder or an archive under this name, which is "" for a folder or an archive that
 * is the whole submission. Fails only for reasons that are not the student's. */
bool submission_add(Submission *submission, const char *path, const char *name, Error *error);

/* Over the files' names, sizes and times. */
Digest submission_digest(const Submission *submission);

/* The folder where a program should start, with its slash, or "": the shallowest that holds one of
 * these files, or else the deepest that holds all of the submission. To free, or NULL. */
char *submission_find_root(const Submission *submission, const StringList *landmarks);

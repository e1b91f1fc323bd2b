/* Who is in a class, and which files are whose: from a folder or an archive, as staff arrange it or
 * as a learning platform exports it. Once it is read, any number of threads may use it. */
#pragma once

#include "server/autograder/submission.h"

typedef struct {
    char *name;              /* printable, and no other student's */
    StringList paths, names; /* for submission_add */
    StringList notes, problems;
    char *group, *attempt; /* what the platform's names are matched by; NULL for a plain entry */
} Student;

typedef struct {
    Student *students; /* in order of name */
    size_t count;
    StringList warnings; /* about files that are nobody's */
    char *scratch;       /* holds an unpacked export */
    Digest stamp;        /* of that export's size and time */
} Roster;

/* `most` is for unpacking the export as a whole. The roster needs freeing even after a failure. */
bool roster_read(const char *path, const Intake *intake, Quota most, const Runner *runner,
                 Roster *roster, Error *error);
void roster_free(Roster *roster);

/* Adds all that the student handed in. */
bool student_gather(const Student *student, Submission *submission, Error *error);

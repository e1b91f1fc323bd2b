/* Grading a whole class.
 *
 * Each thread takes the next student, with a Grader of its own; they share the scenes and the cache
 * of renders, so a reference is rendered once. A finished grade goes to the journal and is freed.
 */
#pragma once

#include "server/autograder/journal.h"
#include "server/autograder/marking.h"
#include "server/autograder/roster.h"
#include "server/grading/class_report.h"

/* The caller sets the first group, and the rest starts as zero. */
typedef struct {
    const Scheme *scheme;
    const Roster *roster;
    const Intake *intake;
    Journal *journal;
    Digest settings;      /* over all else that could change a grade in the journal */
    bool with_pictures;   /* those that the class's page shows */
    const char *feedback; /* a folder that gets a page for each student, or NULL */
    /* Called by one thread at a time. `done` includes the `resumed`. May be NULL. */
    void (*progress)(void *context, size_t done, size_t resumed, size_t total);
    void *context;

    JournalEntry *entries; /* by student */
    size_t resumed;        /* students whose grades an earlier run left */
    size_t unfinished;     /* students whose grading failed for a reason of ours */
    Error problem;         /* the last such reason */
    size_t imperfect;      /* students who failed a test */
} ClassRun;

/* The run needs freeing even after a failure. */
bool class_run(ClassRun *run, const Grader *grader, Error *error);
void class_run_free(ClassRun *run);

/* The grades of a finished run. */
ClassGrades class_run_grades(ClassRun *run);

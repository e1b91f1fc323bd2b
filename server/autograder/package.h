/* An autograder that needs nothing from the machine that it runs on, and what each platform wants
 * around it. The part that the platforms share is one folder:
 *
 *     grade.sh       sh grade.sh SUBMISSION RESULTS grades one student
 *     assignment/    the assignment, and each file that it names
 *     candela/       see bundle.h
 */
#pragma once

#include "renderer/render.h"
#include "server/grading/assignment.h"
#include "server/grading/reports.h"
#include "server/grading/string_list.h"

/* PrairieLearn's own image for C and C++. */
#define PRAIRIELEARN_IMAGE "prairielearn/grader-c"

typedef struct {
    const Assignment *assignment; /* loaded */
    const char *path;             /* of its file */
    ReportFormat format;          /* REPORT_GRADESCOPE or REPORT_PRAIRIELEARN */
    StringList options;           /* for `candela grade`, each with its value after it */
    bool runs_programs;
    double seconds; /* for one student */

    StringList installs; /* Gradescope: packages for apt-get */
    const char *image;   /* PrairieLearn: the container's, or NULL */
    StringList uploads;  /* PrairieLearn: the files that a student hands in */
} Package;

/* Writes the shared part into an empty folder, and proves that the assignment there is whole. */
bool package_write(const Package *package, Grader *grader, const char *folder, Error *error);

/* Each takes the folder that package_write filled. */
bool package_for_gradescope(const Package *package, const char *folder, Sink zip, Error *error);
/* A question that exists keeps its page, its UUID and its other settings. */
bool package_for_prairielearn(const Package *package, const char *folder, const char *question,
                              Error *error);

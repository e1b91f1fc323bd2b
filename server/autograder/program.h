/* A student's program: building it, giving it a test, and taking its image. The tests must be those
 * of a loaded assignment. */
#pragma once

#include "server/autograder/workspace.h"
#include "server/grading/assignment.h"

/* What staff say of every student's program. Any number of threads may share it. */
typedef struct {
    StringList build, run; /* either may be empty; `run` still has {scene} and the like in it */
    const char *extension; /* of {output} */
    const char *writes;    /* the file that it writes, if it chooses its own; or NULL */
    double seconds;        /* for the build, and for each run */
} Program;

/* Fails if even a correct program could not make the image from what it would be given. */
bool program_check(const Program *program, const Test *test, bool is_isolated, const Limits *limits,
                   Error *error);

/* These fail only for reasons that are not the student's. `deadline` is by clock_now. */

/* workspace_open, for this program. */
bool program_open_workspace(const Program *program, const Assignment *assignment,
                            const Isolation *isolation, Submission *submission,
                            Workspace *workspace, Error *error);
/* The handin gets a code only if the build failed. */
bool program_build(const Program *program, Workspace *workspace, double deadline, Handin *handin,
                   Error *error);
bool program_run(const Program *program, Workspace *workspace, const Test *test,
                 const Limits *limits, double deadline, Handin *handin, Error *error);

/* The folders where one student's commands run, and the running of them. It belongs to one thread.
 *
 *     submission/     a copy of the student's files; the build's results stay here
 *     N/test/         made anew for each command: the scene's copy, and the image
 *     N/tmp/          the same, for its temporary files
 */
#pragma once

#include "server/autograder/handin.h"
#include "server/autograder/isolation.h"
#include "server/autograder/process.h"
#include "server/autograder/submission.h"

typedef struct {
    const Isolation *isolation;
    const Runner *runner;
    char *folder;
    char *copy; /* the submission's; NULL if commands run in the current folder */
    char *root; /* where in the copy they start: "" or a path with its slash */
    char *turn, *test, *temporary;
    const char *test_as_seen; /* by the command */
    size_t turns;
    time_t opened;
    json_t *kept; /* the paths in the copy when the build was done, as keys */
} Workspace;

/* Without a submission, commands run in the current folder. `landmarks` is for
 * submission_find_root. Each of `outputs` is a file that a command will write, from where it
 * starts. The workspace needs closing even after a failure. */
bool workspace_open(Workspace *workspace, const Isolation *isolation, Submission *submission,
                    const StringList *landmarks, const StringList *outputs, Error *error);
void workspace_close(Workspace *workspace);

/* Removes the last command's `test` and `temporary`, and makes empty ones. */
bool workspace_begin_turn(Workspace *workspace, Error *error);

typedef struct {
    const StringList *words;
    double seconds;
    bool is_cut_short; /* `seconds` is what is left of the limit on the whole run */
    bool is_build;
    size_t most_output;
} Order;

/* If the command fails, the handin gets its code and message. Either way it gets the log, and
 * `output` gets standard output. False only if the failure is not the student's. */
bool workspace_run(Workspace *workspace, const Order *order, Handin *handin, Buffer *output,
                   Error *error);

/* Where a path from the commands' starting folder leads, as a folder and a path below it, for
 * tree_read_file. Gives false if memory runs out. */
typedef struct {
    char *folder, *relative;
} Place;

bool workspace_locate(const Workspace *workspace, const char *path, Place *place);
void place_free(Place *place);

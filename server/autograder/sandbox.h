/* Running programs with bubblewrap: no network, no other process in sight, and of the files only
 * the system's, which cannot be written, and three folders of the program's own. */
#pragma once

#include "server/autograder/isolation.h"

/* Where a program sees those folders. */
#define SANDBOX_SUBMISSION "/submission"
#define SANDBOX_TEST "/test"
#define SANDBOX_TEMPORARY "/tmp"

/* The same folders on this side. */
typedef struct {
    const char *submission, *test, *temporary;
} SandboxFolders;

/* Sets the isolation's `bubblewrap`, and fails unless a sandbox starts. */
bool sandbox_prepare(Isolation *isolation, Error *error);
/* Whether a program can see this real path, unless it is hidden. */
bool sandbox_shows(const Isolation *isolation, const char *path);

/* Adds the words that go before a command. It starts in `root`, below the submission's folder. */
bool sandbox_add_words(const Isolation *isolation, SandboxFolders folders, const char *root,
                       StringList *words);

/* What a student's program can see and do. There are three levels:
 *
 * - none: it has all our rights;
 * - another user (other_user.h), where namespaces are not allowed;
 * - a sandbox (sandbox.h), which shows it only the system and its own files.
 *
 * Once an Isolation is open, any number of threads may use it. */
#pragma once

#include "server/autograder/usage.h"
#include "server/grading/string_list.h"

/* The caller sets the first group, and the rest starts as zero. */
typedef struct {
    bool is_sandbox;
    const char *user;     /* a name or a number; NULL for none */
    Usage most;           /* for each program that runs in a copy of its submission */
    StringList exposed;   /* more folders for the sandbox to show */
    StringList variables; /* more names of the environment to pass on */
    StringList secrets;   /* files and folders that it must not read or change */
    StringList results;   /* files that it must not change */

    char *scratch; /* holds every workspace */
    bool changes_user;
    uid_t uid;
    gid_t gid;
    StringList hidden;     /* the real paths of the secrets, the results and Candela itself */
    int ruleset;           /* Landlock's descriptor, or 0 */
    StringList bubblewrap; /* the words that every sandbox begins with */
    StringList warnings;
} Isolation;

static inline bool isolation_is_on(const Isolation *isolation)
{
    return isolation->is_sandbox || isolation->user;
}

/* Tries the isolation out, and fails if it is not to be had. It needs closing even then. */
bool isolation_open(Isolation *isolation, Error *error);
void isolation_close(Isolation *isolation);

/* Whether the path is, or is the same file as, one that programs must not get. */
bool isolation_hides(const Isolation *isolation, const char *path);
/* Whether a program could start this command, by its absolute path or by the PATH. */
bool isolation_finds_command(const Isolation *isolation, const char *command);
/* Lets programs use all that is below the folder. Call it before any of them has run there. */
bool isolation_hand_over(const Isolation *isolation, const char *folder, Error *error);

/* `home` and `temporary` are as the program sees them. */
bool isolation_make_environment(const Isolation *isolation, const char *home, const char *temporary,
                                StringList *environment);
/* Gives up our rights, in the child of a fork. It takes no lock. */
bool isolation_enter(const Isolation *isolation);

/* Running programs as another user. Only isolation.c calls these.
 *
 * That user's rights decide what a program can change. They would decide what it can read too, but
 * staff's files are often readable by all, and so is Candela. So where the kernel has Landlock,
 * which needs no namespace, it closes those files as well. */
#pragma once

#include "server/autograder/isolation.h"

/* Sets `changes_user`, `uid` and `gid`. */
bool other_user_find(Isolation *isolation, const char *user, Error *error);
/* Sets `ruleset` if it can. Then it tries, as that user, and fails if a secret is within reach. */
bool other_user_confine(Isolation *isolation, Error *error);
bool other_user_enter(const Isolation *isolation);

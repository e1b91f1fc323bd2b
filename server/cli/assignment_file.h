/* The assignment that a command is given. */
#pragma once

#include "server/grading/assignment.h"

/* Reads and loads it. Errors do not repeat the path. It needs freeing even after a failure. */
bool assignment_file_load(const char *path, Grader *grader, Assignment *assignment, Error *error);

/* The Grader of a command. */
#pragma once

#include "server/grading/reference.h"

/* Calls `work` as command_run_on_pool does, with a Grader that has a cache of its own. */
int command_run_grader(size_t threads, const Limits *limits,
                       int (*work)(void *argument, Grader *grader), void *argument);

/* Why a student's command failed, in words that say what to change. */
#pragma once

#include "server/autograder/workspace.h"

/* Sets the handin's code and message, and its doubt if a limit may be to blame. */
void failure_describe(const Workspace *workspace, const Order *order, const Outcome *outcome,
                      Handin *handin);

/* The program's commands. Each lives in a file of its own and has a row in commands.c. */
#pragma once

#include "server/cli/options.h"
#include "server/work/pool.h"

extern const Command serve_command, render_command, validate_command, copy_command;
extern const Command explain_command, convert_command, compare_command, grade_command;
extern const Command init_command, pack_command, publish_command;

/* Runs the command that the arguments name, and returns the exit status. */
int commands_run(int argc, char **argv);

/* Calls `work` on this thread, with a Runner over `threads` threads (0: one per processor), and
 * returns the exit status that it returns. */
int command_run_on_pool(size_t threads, int (*work)(void *argument, const Runner *runner),
                        void *argument);

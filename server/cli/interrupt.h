/* Ctrl-C, SIGTERM and SIGHUP, for a command that has files to remove before it ends. */
#pragma once

#include "renderer/base/runner.h"

/* From now on, the Runner that this gives says to stop after one of those signals. It borrows
 * `inner`. A second signal ends the process at once. */
Runner interrupt_catch(const Runner *inner);
bool interrupt_has_come(void);
/* If a signal came, ends the process as that signal would have. */
void interrupt_finish(void);

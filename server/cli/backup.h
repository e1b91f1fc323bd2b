/* The two commands of backup.c. */
#pragma once

#include "server/cli/options.h"

extern const Command backup_command, restore_command;

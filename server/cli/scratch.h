/* A folder for a command's work files, which is removed at its end. */
#pragma once

#include "renderer/base/error.h"

/* Starts as {0}. */
typedef struct {
    char *path;
    int descriptor, lock;
} Scratch;

/* Makes the folder, or empties one that a killed command has left. Fails while another uses it. */
bool scratch_open(Scratch *scratch, const char *path, Error *error);
/* A new one in $TMPDIR, or else in /var/tmp. */
bool scratch_open_temporary(Scratch *scratch, Error *error);
/* Does nothing unless it is open. */
void scratch_close(Scratch *scratch);

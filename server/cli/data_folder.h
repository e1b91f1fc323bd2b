/* The folder where a server keeps its data. */
#pragma once

#include "renderer/base/error.h"
#include "server/cli/options.h"

/* The row for --data-dir, a const char * for data_folder_path. */
#define OPTION_DATA_FOLDER(offset)                                         \
    {                                                                      \
        "data-dir", OPTION_TEXT, offset, "DIR",                            \
            .help = "where data is kept (default: ~/.local/share/candela)" \
    }

/* `chosen`, or if that is NULL the user's XDG data folder. A string to free, or NULL. */
char *data_folder_path(const char *chosen, Error *error);
/* Makes the folder and its parents, for this user alone. */
bool data_folder_create(const char *path, Error *error);

extern const char admin_token_file[];

/* Reads the folder's admin token, having made one if there was none. A string to free, or NULL. */
char *data_folder_token(const char *path, Error *error);

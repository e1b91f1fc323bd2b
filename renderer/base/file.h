/* Reading whole files, for the command line's scenes and the files that they name. */
#pragma once

#include "renderer/base/bytes.h"

/* Appends everything up to the end of the file; more than `most` bytes is ERROR_LIMIT. The
 * error's detail does not repeat the path. */
bool file_read(const char *path, size_t most, Buffer *contents, Error *error);
bool file_read_descriptor(int descriptor, size_t most, Buffer *contents, Error *error);
/* From now until it is called with NULL, this thread's file_read appends each path that it opens to
 * `paths`, with its NUL. That finds every file that a scene needs, whatever its format. */
void file_record_paths(Buffer *paths);

/* "-" stands for standard input or output. */
bool path_is_standard(const char *path);
/* Both return a string to free, or NULL if memory runs out. An absolute `path` stands alone. */
char *path_join(const char *folder, const char *path);
char *path_folder(const char *path);

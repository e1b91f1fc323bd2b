/* Trees of files that a student may have made: deep, unreadable, or with links that lead out.
 * Nothing here follows a link below the path that it is given. Any thread may call these. */
#pragma once

#include <sys/stat.h>

#include "server/grading/string_list.h"

enum { TREE_MOST_DEPTH = 48 };

/* Makes a folder that is this user's alone, in TMPDIR. Its absolute path, to free, or NULL. */
char *tree_create_scratch(Error *error);
/* Removes all that it can. Nothing else may be writing there. Takes NULL too. */
void tree_remove(const char *path);

/* Makes the folders above `path`. */
bool tree_make_parents(const char *path, Error *error);
/* Opens a new file for writing, and makes the folders above it. A descriptor, or -1. */
int tree_create_file(const char *path, mode_t mode, Error *error);
bool tree_write_descriptor(int descriptor, Bytes contents, Error *error);
bool tree_write_file(const char *path, Bytes contents, mode_t mode, Error *error);
/* Writes `name` in `folder`, and frees the text. The file can be run if it begins with "#!". */
bool tree_write_text(const char *folder, const char *name, Buffer *text, Error *error);
/* The copy keeps the file's time. It can be run if the file can, or if it begins with "#!". */
bool tree_copy_file(const char *from, const char *to, Error *error);
/* Copies files into `folder`, placed so that a relative path from the first leads to the others as
 * before. Adds each copy's path from the folder to `names`. */
bool tree_mirror(const StringList *paths, const char *folder, StringList *names, Error *error);

/* Appends the plain file at `relative` below `folder`. ERROR_NOT_FOUND if there is nothing. */
bool tree_read_file(const char *folder, const char *relative, size_t most, Buffer *contents,
                    Error *error);

typedef struct {
    const char *path;     /* for opening it */
    const char *relative; /* the end of that, below the root */
    struct stat status;
    bool skip; /* a visitor sets it to stay out of a folder */
} TreeEntry;

typedef bool TreeVisit(void *context, TreeEntry *entry, Error *error);

/* Visits all that is below `root`, in order of name, a folder's files before its folders. A folder
 * below the root that is too deep, or cannot be listed, counts as empty. */
bool tree_walk(const char *root, TreeVisit *visit, void *context, Error *error);
/* Adds the names in one folder, in order. */
bool tree_list(const char *folder, StringList *names, Error *error);

/* Whether `path` is `folder` or lies below it, by their spelling. */
bool path_is_within(const char *path, const char *folder);
/* From the root, without "." or "..", and with no link followed. To free, or NULL. */
char *path_absolute(const char *path);
/* The way from an absolute folder to an absolute path, by their spelling. To free, or NULL. */
char *path_relative(const char *folder, const char *path);
/* The length of the deepest folder, with its slash, that holds all of the paths. */
size_t paths_common_folder(const StringList *paths);

/* Zips and other archives, through libarchive. Any thread may call these. */
#pragma once

#include <jansson.h>
#include <limits.h>

#include "renderer/base/runner.h"
#include "renderer/render.h"

/* The length of `name` without an ending such as ".zip" or ".tar.gz"; 0 if it has none. */
size_t archive_stem_length(const char *name);
/* Whether an operating system or a tool made a file of this name, such as "__MACOSX". */
bool archive_is_litter(const char *name);
/* Windows writes a zip's names in its local code page, and does not say which. A name that is not
 * UTF-8 is taken to be in `encoding`, as iconv spells it. */
void archive_decode_name(const char *name, const char *encoding, char decoded[PATH_MAX]);

/* How much may still be unpacked. */
typedef struct {
    size_t bytes, files;
} Quota;

typedef struct {
    Quota *quota;         /* counts down; ERROR_LIMIT once it is used up */
    size_t file_bytes;    /* a larger file is left empty */
    const char *encoding; /* for archive_decode_name */
    json_t *skipped;      /* gets {relative path: why} for each entry that is left out or empty */
    const Runner *runner;
} Unpacking;

/* Makes only plain files and folders, and only below `folder`. A failure keeps what came before
 * it. */
bool archive_unpack(const char *path, const char *folder, const Unpacking *how, Error *error);

/* A zip of all that is below `folder`. */
bool archive_zip(const char *folder, Sink sink, Error *error);

/* Files built into the program; make/embed.mk chooses them and writes the table. */
#pragma once

#include "server/http/reply.h"

typedef struct {
    const char *name; /* such as "web/index.html" */
    const uint8_t *start, *end;
    Digest digest;
} EmbeddedFile;

/* Ends with a row of {0}. */
extern const EmbeddedFile embedded_files[];

static inline Bytes embedded_bytes(const EmbeddedFile *file)
{
    return (Bytes){file->start, (size_t)(file->end - file->start)};
}

/* The file whose name is the three joined, or NULL. */
const EmbeddedFile *embedded_find(const char *folder, const char *name, const char *ending);
/* Answers with the file, which a browser may keep as long as it asks whether it has changed. */
void embedded_reply(const EmbeddedFile *file, Reply *reply);

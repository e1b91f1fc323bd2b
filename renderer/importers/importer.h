/* What an importer must have: the file of one called NAME defines `NAME_importer`. */
#pragma once

#include "renderer/importers/document.h"

/* How far a file has been read: not at all, to UTF-8, or to a tree. */
typedef enum { IMPORT_BYTES, IMPORT_TEXT, IMPORT_JSON } ImportStage;

typedef struct {
    Bytes bytes;
    json_t *tree;       /* only at IMPORT_JSON */
    const char *folder; /* as for document_read */
    const Limits *limits;
} Import;

typedef struct {
    ImportStage stage; /* at which it takes a file */
    bool (*detect)(const Import *file);
    /* A new reference to the JSON of a Candela scene, or NULL. */
    json_t *(*convert)(const Import *file, Error *error);
} Importer;

#define IMPORTER_DECLARATION(number, NAME, name) extern const Importer name##_importer;
IMPORTERS(IMPORTER_DECLARATION)

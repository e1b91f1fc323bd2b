/* What the files that read Brown CS 1230's scenes share. */
#pragma once

#include "renderer/importers/importer.h"

/* `folder` is as for document_read. */
typedef struct {
    const char *folder;
    const char *subfolder; /* the way from there to the JSON file's own folder; NULL for none */
    bool ignores_lens, filters_textures;
} Cs1230Options;

/* Checks every key and type, so that the conversion need not. */
bool cs1230_check(json_t *file, const Limits *limits, Error *error);
json_t *cs1230_convert(json_t *file, const Cs1230Options *options, const Limits *limits,
                       Error *error);

/* The readers of courses' scene files. Each converter gives a new reference, or NULL. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"
#include "renderer/base/limits.h"

/* UCSD CSE 167 and Berkeley CS 184. The text is already decoded. */
bool cse167_detect(Bytes text);
json_t *cse167_convert(Bytes text, const Limits *limits, Error *error);

/* Brown CS 1230. `folder` is as for document_read. */
typedef struct {
    const char *folder;
    const char *subfolder; /* the way from there to the JSON file's own folder; NULL for none */
    bool ignores_lens, filters_textures;
} Cs1230Options;

bool cs1230_detect(const json_t *file);
/* Checks every key and type, so that the conversion need not. */
bool cs1230_check(json_t *file, const Limits *limits, Error *error);
json_t *cs1230_convert(json_t *file, const Cs1230Options *options, const Limits *limits,
                       Error *error);

/* That course's .ini file, already decoded. */
bool cs1230_ini_detect(Bytes text);
json_t *cs1230_ini_convert(Bytes text, const char *folder, const Limits *limits, Error *error);

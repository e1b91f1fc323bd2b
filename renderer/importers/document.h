/* A scene file in any format that Candela knows, as the JSON of a Candela scene. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"
#include "renderer/base/limits.h"
#include "renderer/base/runner.h"
#include "renderer/importers/list.h"

#define DOCUMENT_CONSTANT(number, NAME, name) DOCUMENT_##NAME = (number),
typedef enum { DOCUMENT_DETECT = 0, IMPORTERS(DOCUMENT_CONSTANT) } DocumentFormat;

/* `folder` is where the file lies, or NULL if it came over the network. Checks
 * limits->scene_bytes. Returns a new reference, or NULL. */
json_t *document_read(Bytes file, DocumentFormat format, const char *folder, const Limits *limits,
                      Error *error);
/* The same, with a long text shared out over the runner, which may stop it. */
json_t *document_read_on(const Runner *runner, Bytes file, DocumentFormat format,
                         const char *folder, const Limits *limits, Error *error);

/* The same for a scene inside another JSON document: a Candela scene, a CS 1230 scene, or a string
 * that holds a whole scene file. */
json_t *document_from_json(json_t *value, const char *folder, const Limits *limits, Error *error);
json_t *document_from_json_on(const Runner *runner, json_t *value, const char *folder,
                              const Limits *limits, Error *error);

/* Reads an importer's name; NULL means DOCUMENT_DETECT. */
bool document_format_named(const char *name, DocumentFormat *format, Error *error);

/* A scene's `name`, which CSE 167's `output` sets, if it is an image's and holds no folder; else
 * NULL. Takes NULL too. */
const char *document_output_name(const char *name);

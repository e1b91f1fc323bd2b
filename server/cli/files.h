/* A command's input and output. A path of "-" is standard input or output. Errors do not repeat
 * the path: pass it to report_error. */
#pragma once

#include "renderer/scene/scene.h"

/* Appends the whole file; more than `most` bytes is ERROR_LIMIT. */
bool input_read(const char *path, size_t most, Buffer *contents, Error *error);
/* Reads a scene whose own paths are relative to its folder; options.folder is ignored. */
Scene *input_read_scene(const char *path, SceneOptions options, Error *error);

/* Fails now if output_write is bound to fail later, before any time is spent. */
bool output_check(const char *path, Error *error);
/* Replaces the file in one step, so that a failure leaves it as it was. */
bool output_write(const char *path, Bytes contents, Error *error);
/* The same for indented JSON. Takes the reference to `value`; NULL is "out of memory". */
bool output_write_json(const char *path, json_t *value, Error *error);

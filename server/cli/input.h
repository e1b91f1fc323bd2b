/* A command's input. A path of "-" is standard input. Errors do not repeat the path: pass it to
 * report_error. */
#pragma once

#include "renderer/scene/scene.h"

/* Appends the whole file; more than `most` bytes is ERROR_LIMIT. */
bool input_read(const char *path, size_t most, Buffer *contents, Error *error);
/* Reads a scene whose own paths are relative to its folder; options.folder is ignored. */
Scene *input_read_scene(const char *path, SceneOptions options, Error *error);

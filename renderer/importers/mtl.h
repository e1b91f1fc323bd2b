/* An OBJ's material libraries, as scene materials. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"
#include "renderer/base/limits.h"

/* Reads every library that `obj` names. `path` is the OBJ's own, as the scene wrote it, relative to
 * `folder`; so are the texture paths in the result. Returns a new {name: material} object, empty if
 * there is no library, or NULL. A missing library, material or texture only adds a string to
 * `warnings`. */
json_t *mtl_read_libraries(Bytes obj, const char *path, const char *folder, const Limits *limits,
                           json_t *warnings, Error *error);

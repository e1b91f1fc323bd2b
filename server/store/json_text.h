/* The one way a JSON tree becomes text, for files, replies and the store. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"

/* `flags` are jansson's. A NULL `value` is "out of memory". Numbers read back exactly, and 0.1 is
 * written as 0.1. */
bool json_text_append(Buffer *text, const json_t *value, size_t flags, Error *error);

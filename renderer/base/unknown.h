/* The one wording for a key, a type or a command that is not among those known. */
#pragma once

#include <jansson.h>
#include <stddef.h>

#include "renderer/base/error.h"

/* Sets "unknown <what>" at `pointer`, with the nearest known word or else a list of them, and gives
 * false. */
bool unknown_word(Error *error, const char *pointer, const char *what, const char *word,
                  const char *const *known, size_t count);

/* Fails unless `object` is an object and has only known keys. `pointer` is the object's own. */
bool check_known_keys(json_t *object, const char *pointer, const char *const *known, size_t count,
                      Error *error);

/* Changes to a scene's JSON, as an object of {JSON pointer: new value}. They apply in order. */
#pragma once

#include <jansson.h>

#include "renderer/base/error.h"
#include "renderer/base/limits.h"

/* Adds one change at the end of the list. */
bool changes_add(json_t *changes, const char *pointer, json_t *value, Error *error);
/* The same for one written as "POINTER=JSON". A bare word stands for a string. */
bool changes_add_text(json_t *changes, const char *text, const Limits *limits, Error *error);

/* A new reference to the changed document, or NULL; the original stays as it was. `changes` may be
 * NULL. An object that is missing on the way is made, "-" is the end of a list, and null removes.
 */
json_t *changes_apply(json_t *document, json_t *changes, Error *error);

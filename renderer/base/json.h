/* The one way JSON text becomes a tree, and back. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"
#include "renderer/base/float3.h"
#include "renderer/base/limits.h"
#include "renderer/base/runner.h"

/* Takes any encoding that text_decode does, comments and trailing commas; refuses duplicate keys,
 * and more than limits->json_values values before it builds anything. Lines and columns in errors
 * are the file's own. Returns a new reference, or NULL. */
json_t *json_read(Bytes input, const Limits *limits, Error *error);
/* The same, with a long text shared out over the runner, which may stop it. */
json_t *json_read_on(const Runner *runner, Bytes input, const Limits *limits, Error *error);

/* As json_dumps with `flags`, but each number has the fewest digits that read back exactly. */
bool json_write(const json_t *value, size_t flags, Buffer *text);

/* Rounded to the seven digits that a float has; null if it is not finite. */
json_t *json_of_float(double number);
json_t *json_of_float3(Float3 v);

/* Appends "/key" to an RFC 6901 pointer, escaped, and cut short if it would not fit. */
void json_pointer_append(char pointer[ERROR_POINTER_SIZE], const char *key);

/* "a number", "a string", "a list" and so on, for messages. */
const char *json_kind_name(const json_t *value);

/* jansson reads about 25 MB a second, on one thread. What makes a document
 * long is its lists, so runs of their items are cut out and parsed apart, on any idle threads. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"
#include "renderer/base/runner.h"

/* Duplicate keys must be refused: they would change the order of the pieces. */
enum { JSON_PARSE_FLAGS = JSON_REJECT_DUPLICATES | JSON_DECODE_ANY };

/* What json_loadb gives with those flags, from pieces of `piece_bytes` or a little more. Or NULL:
 * the text is too short to cut or has an error, or memory ran out, or the runner stopped the work.
 */
json_t *json_load_in_pieces(Bytes text, size_t piece_bytes, const Runner *runner);

/* Writes sentences and equations with the numbers filled in from JSON. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"

/* Starts as {.values = json_object()}. Running out of memory sets text.failed. */
typedef struct {
    json_t *values;
    Buffer text;
} Board;

/* Gives a name to a value, which may be NULL; the board keeps a reference of its own. */
void board_name(Board *board, const char *name, json_t *value);
void board_name_number(Board *board, const char *name, double number);

/* A path is a name and then keys, such as "hit.material.ior". NULL if it is absent or null. */
json_t *board_find(const Board *board, const char *path);
/* A number, or the largest of a list of them; 0 if there is none. */
double board_number(const Board *board, const char *path);
/* Whether a number, or each of a list of them, is `number`. */
bool board_equals(const Board *board, const char *path, double number);
bool board_says(const Board *board, const char *path, const char *text);

/* Appends the text, with {path} replaced by its value. A grey is written as one number, and
 * [path] is for a point or a direction, which always has three. */
void board_write(Board *board, const char *text);

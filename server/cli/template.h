/* Writes sentences and equations with the numbers filled in from JSON. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"

/* Starts as {.values = json_object()}. Running out of memory sets text.failed. */
typedef struct {
    json_t *values;
    Buffer text;
} Template;

/* Gives a name to a value, which may be NULL; the template keeps a reference of its own. */
void template_name(Template *t, const char *name, json_t *value);
void template_name_number(Template *t, const char *name, double number);

/* A path is a name and then keys, such as "hit.material.ior". NULL if it is absent or null. */
json_t *template_find(const Template *t, const char *path);
/* A number, or the largest of a list of them; 0 if there is none. */
double template_number(const Template *t, const char *path);
/* Whether a number, or each of a list of them, is `number`. */
bool template_equals(const Template *t, const char *path, double number);
bool template_says(const Template *t, const char *path, const char *text);

/* Appends the text, with {path} replaced by its value. A grey is written as one number, and
 * [path] is for a point or a direction, which always has three. */
void template_write(Template *t, const char *text);

#include "server/cli/template.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/text.h"

void template_name(Template *t, const char *name, json_t *value)
{
    t->text.failed |= json_object_set(t->values, name, value ? value : json_null()) != 0;
}

void template_name_number(Template *t, const char *name, double number)
{
    json_t *value = json_real(number);
    template_name(t, name, value);
    json_decref(value);
}

static json_t *find(json_t *value, const char *path, const char *end)
{
    while (path < end) {
        size_t length = strcspn(path, ".]}");
        char key[64];
        snprintf(key, sizeof key, "%.*s", (int)length, path);
        value = json_object_get(value, key);
        path += length + 1;
    }
    return json_is_null(value) ? NULL : value;
}

json_t *template_find(const Template *t, const char *path)
{
    return find(t->values, path, path + strlen(path));
}

static double component(const json_t *value, size_t index)
{
    return json_number_value(json_is_array(value) ? json_array_get(value, index) : value);
}

static bool is_grey(const json_t *value)
{
    return component(value, 0) == component(value, 1) && component(value, 0) == component(value, 2);
}

double template_number(const Template *t, const char *path)
{
    const json_t *value = template_find(t, path);
    return fmax(component(value, 0), fmax(component(value, 1), component(value, 2)));
}

bool template_equals(const Template *t, const char *path, double number)
{
    const json_t *value = template_find(t, path);
    return is_grey(value) && component(value, 0) == number;
}

bool template_says(const Template *t, const char *path, const char *text)
{
    const char *value = json_string_value(template_find(t, path));
    return value && strcmp(value, text) == 0;
}

/* The reply has null for what is not finite. Adding 0 turns −0 into 0. */
static void write_number(Buffer *text, const json_t *number)
{
    if (json_is_number(number))
        buffer_printf(text, "%.5g", json_number_value(number) + 0.0);
    else
        buffer_printf(text, "∞");
}

/* Names come from the scene, and must not steer the terminal. */
static void write_string(Buffer *text, const char *string)
{
    size_t start = text->size;
    if (*string && buffer_append(text, string, strlen(string)))
        text_make_printable((char *)text->data + start);
}

static void write_value(Buffer *text, const json_t *value, bool is_vector)
{
    if (json_is_string(value)) {
        write_string(text, json_string_value(value));
    } else if (!json_is_array(value)) {
        write_number(text, value);
    } else if (!is_vector && is_grey(value)) {
        write_number(text, json_array_get(value, 0));
    } else {
        for (size_t i = 0; i < json_array_size(value); i++) {
            buffer_printf(text, "%s", i ? ", " : "(");
            write_number(text, json_array_get(value, i));
        }
        buffer_printf(text, ")");
    }
}

void template_write(Template *t, const char *text)
{
    for (const char *open, *close; (open = strpbrk(text, "{[")) && (close = strpbrk(open, "}]"));
         text = close + 1) {
        buffer_append(&t->text, text, (size_t)(open - text));
        write_value(&t->text, find(t->values, open + 1, close), *open == '[');
    }
    buffer_append(&t->text, text, strlen(text));
}

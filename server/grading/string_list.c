#include "server/grading/string_list.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool make_room(StringList *list)
{
    if (list->count + 2 <= list->capacity)
        return true;
    size_t capacity = 2 * list->capacity + 4;
    char **items = reallocarray(list->items, capacity, sizeof(char *));
    if (!items)
        return false;
    list->items = items;
    list->capacity = capacity;
    return true;
}

bool strings_adopt(StringList *list, char *text)
{
    if (list->failed || !text || !make_room(list)) {
        free(text);
        list->failed = true;
        return false;
    }
    list->items[list->count++] = text;
    list->items[list->count] = NULL;
    return true;
}

bool strings_add(StringList *list, const char *text)
{
    return strings_adopt(list, strdup(text));
}

static __attribute__((format(printf, 1, 0))) char *format_anew(const char *format,
                                                               va_list arguments)
{
    char *text;
    return vasprintf(&text, format, arguments) < 0 ? NULL : text;
}

bool strings_printf(StringList *list, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_anew(format, arguments);
    va_end(arguments);
    return strings_adopt(list, text);
}

char *string_printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = format_anew(format, arguments);
    va_end(arguments);
    return text;
}

bool strings_extend(StringList *list, const char *const *texts)
{
    for (; texts && *texts; texts++)
        strings_add(list, *texts);
    return !list->failed;
}

bool strings_have(const StringList *list, const char *text)
{
    for (size_t i = 0; i < list->count; i++)
        if (strcmp(list->items[i], text) == 0)
            return true;
    return false;
}

void strings_free(StringList *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (StringList){0};
}

/* A list of strings that it owns: paths, a command's words, an environment. */
#pragma once

#include "renderer/base/bytes.h"

/* Starts as {0}. Once it holds anything, a NULL follows the items. As with a Buffer, `failed` stays
 * set after one failed allocation, so a run of additions needs one check at its end. */
typedef struct {
    char **items;
    size_t count, capacity;
    bool failed;
} StringList;

bool strings_add(StringList *list, const char *text);
bool strings_printf(StringList *list, const char *format, ...) PRINTF_LIKE(2);
/* Takes over `text`, which is NULL if memory ran out. */
bool strings_adopt(StringList *list, char *text);
/* Adds each string up to the NULL. */
bool strings_extend(StringList *list, const char *const *texts);
#define strings_add_each(list, ...) strings_extend(list, (const char *const[]){__VA_ARGS__, NULL})

bool strings_have(const StringList *list, const char *text);
/* Leaves the list as {0}. */
void strings_free(StringList *list);

/* A new string to free, or NULL. */
char *string_printf(const char *format, ...) PRINTF_LIKE(1);

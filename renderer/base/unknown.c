#include "renderer/base/unknown.h"

#include <stdio.h>
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/base/text.h"

enum { MOST_LISTED = 20 };

bool unknown_word(Error *error, const char *pointer, const char *what, const char *word,
                  const char *const *known, size_t count)
{
    const char *nearest = text_nearest(word, known, count);
    if (nearest)
        return error_at_pointer(error, ERROR_INVALID, pointer, "unknown %s; did you mean \"%s\"?",
                                what, nearest);
    Buffer list = {0};
    for (size_t i = 0; i < count && i < MOST_LISTED; i++)
        buffer_printf(&list, "%s\"%s\"", i == 0 ? "" : i + 1 == count ? " or " : ", ", known[i]);
    error_at_pointer(error, ERROR_INVALID, pointer, "unknown %s; expected %s%s", what,
                     list.data ? (char *)list.data : "none here", count > MOST_LISTED ? ", …" : "");
    buffer_free(&list);
    return false;
}

bool check_known_keys(json_t *object, const char *pointer, const char *const *known, size_t count,
                      Error *error)
{
    if (!json_is_object(object))
        return error_at_pointer(error, ERROR_INVALID, pointer, "expected an object, not %s",
                                json_kind_name(object));
    const char *key;
    json_t *value;
    json_object_foreach(object, key, value) {
        size_t i = 0;
        while (i < count && strcmp(known[i], key) != 0)
            i++;
        if (i < count)
            continue;
        char place[ERROR_POINTER_SIZE];
        snprintf(place, sizeof place, "%s", pointer);
        json_pointer_append(place, key);
        return unknown_word(error, place, "key", key, known, count);
    }
    return true;
}

#include "renderer/base/unknown.h"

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

#include "server/grading/csv.h"

#include <ctype.h>
#include <string.h>

/* A spreadsheet runs a cell that begins with one of these, or with its full-width form, unless an
 * apostrophe comes first. Where it splits cells at semicolons, one may begin after any of those. */
void csv_append_text(Buffer *file, const char *text)
{
    static const char *const triggers[] = {"=", "+", "-", "@", "＝", "＋", "－", "＠"};
    buffer_append(file, "\"", 1);
    for (bool opens = true; *text; text++) {
        for (size_t i = 0; opens && i < COUNT_OF(triggers); i++)
            if (strncmp(text, triggers[i], strlen(triggers[i])) == 0)
                buffer_append(file, "'", 1);
        opens = *text == ';' || (opens && (*text == ' ' || *text == '"'));
        buffer_append(file, text, 1);
        if (*text == '"')
            buffer_append(file, text, 1);
    }
    buffer_append(file, "\"", 1);
}

void csv_append_cell(Buffer *file, const char *text)
{
    const char *end = text;
    while (isalnum((uint8_t)*end) || (end > text && *end && strchr("_-.", *end)))
        end++;
    if (*end)
        csv_append_text(file, text);
    else
        buffer_printf(file, "%s", text);
}

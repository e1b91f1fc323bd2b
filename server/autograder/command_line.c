#include "server/autograder/command_line.h"

#include <string.h>

/* Appends the word at `*line`, and moves past it. */
static bool split_word(const char **line, Buffer *word, Error *error)
{
    char quote = 0;
    const char *at = *line;
    for (; *at && (quote || !strchr(" \t\n", *at)); at++) {
        if (quote ? *at == quote : *at == '"' || *at == '\'') {
            quote = quote ? 0 : *at;
            continue;
        }
        if (!quote && strchr("<>|&;", *at))
            return error_set(error, ERROR_INVALID,
                             "no shell runs this, so %c means nothing; leave {output} out to have "
                             "standard output graded, or run a script",
                             *at);
        at += *at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\", at[1])));
        buffer_append(word, at, 1);
    }
    *line = at;
    if (quote)
        return error_set(error, ERROR_INVALID, "a %c is never closed", quote);
    return buffer_append(word, "", 1) || error_no_memory(error);
}

bool command_line_split(const char *line, StringList *words, Error *error)
{
    bool ok = true;
    while (ok && *(line += strspn(line, " \t\n"))) {
        Buffer word = {0};
        ok = split_word(&line, &word, error) &&
             (strings_add(words, (const char *)word.data) || error_no_memory(error));
        buffer_free(&word);
    }
    return ok && (words->count > 0 || error_set(error, ERROR_INVALID, "the command is empty"));
}

void command_line_quote(Buffer *line, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:+";
    if (word[0] && !word[strspn(word, plain)]) {
        buffer_printf(line, "%s", word);
        return;
    }
    buffer_printf(line, "'");
    for (; *word; word++)
        if (*word == '\'')
            buffer_printf(line, "'\\''");
        else
            buffer_append(line, word, 1);
    buffer_printf(line, "'");
}

/* A command as one line of text, and as words. No shell is involved in running one. */
#pragma once

#include "server/grading/string_list.h"

/* Splits a line at blanks, honouring quotes and backslashes as a shell would. Nothing is expanded,
 * and a shell's operators are refused. */
bool command_line_split(const char *line, StringList *words, Error *error);

/* Appends the word so that a shell reads it back as it is. */
void command_line_quote(Buffer *line, const char *word);

/* One option's value, to and from text. */
#pragma once

#include "server/cli/options.h"

/* `place` is the option's own field. The error says what was expected. */
bool option_value_read(const Option *option, const char *text, void *place, Error *error);
/* Writes the default that the help should show, or "" if there is none. */
void option_value_default(const Option *option, const void *place, char *text, size_t size);

/* What a command says on standard error, and how it ends. */
#pragma once

#include <jansson.h>

#include "renderer/base/error.h"

enum { STATUS_DONE = 0, STATUS_FAILED_COMPARISON = 1, STATUS_BAD_INPUT = 2 };

/* Prints "file:line:column: what" or "file: /pointer: what", and returns STATUS_BAD_INPUT. */
int report_error(const char *file, const Error *error);
void report_warning(const char *file, const char *message);
/* Prints each of a list of {"pointer", "message"}, which may be NULL. */
void report_warnings(const char *file, const json_t *warnings);

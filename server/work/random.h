/* Names that nobody can guess. Any thread may call this. */
#pragma once

#include <stddef.h>

#include "renderer/base/error.h"

/* Writes `length` hex digits, at most 256, and a NUL. */
bool random_hex(char *text, size_t length, Error *error);

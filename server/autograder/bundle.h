/* A copy of this program that runs on any Linux of the same processor family, whatever libraries it
 * has. The copy takes its own along, and the C library's loader too. */
#pragma once

#include "renderer/base/error.h"

/* The script in the folder that starts the copy, for sh. */
#define BUNDLE_SCRIPT "candela"

/* Takes the libraries that this process has loaded so far, and those that read images. */
bool bundle_write(const char *folder, Error *error);

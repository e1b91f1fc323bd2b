/* The .ini file that a Brown CS 1230 student's program is given. */
#pragma once

#include "server/grading/test_data.h"

/* If the test's scene is such a file, this is that file with new paths and the test's size. If not,
 * its features are those of the scene. `copies` has the paths of the copies of the scene's files,
 * in their order. */
bool ini_file_write(const TestData *data, const StringList *copies, const char *output,
                    Buffer *text, Error *error);

#include "server/cli/assignment_file.h"

#include <stdlib.h>

#include "renderer/base/file.h"
#include "server/cli/input.h"

bool assignment_file_load(const char *path, Grader *grader, Assignment *assignment, Error *error)
{
    *assignment = (Assignment){0};
    Buffer file = {0};
    char *folder = path_folder(path);
    bool ok = (folder || error_no_memory(error)) &&
              input_read(path, grader->limits->scene_bytes, &file, error) &&
              assignment_read(buffer_bytes(&file), folder, grader->limits, grader->runner,
                              assignment, error) &&
              assignment_load(grader, assignment, error);
    free(folder);
    buffer_free(&file);
    return ok;
}

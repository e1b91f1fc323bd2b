#include "server/cli/input.h"

#include <stdlib.h>
#include <unistd.h>

#include "renderer/base/file.h"

bool input_read(const char *path, size_t most, Buffer *contents, Error *error)
{
    return path_is_standard(path) ? file_read_descriptor(STDIN_FILENO, most, contents, error)
                                  : file_read(path, most, contents, error);
}

Scene *input_read_scene(const char *path, SceneOptions options, Error *error)
{
    Buffer file = {0};
    Scene *scene = NULL;
    char *folder = path_folder(path);
    options.folder = folder;
    if (!folder)
        error_no_memory(error);
    else if (input_read(path, options.limits->scene_bytes, &file, error))
        scene = scene_read(buffer_bytes(&file), &options, error);
    free(folder);
    buffer_free(&file);
    return scene;
}

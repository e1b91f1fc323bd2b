#include "server/cli/input.h"

#include <stdlib.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "renderer/importers/document.h"
#include "server/work/pool.h"

enum { LONG_TEXT = 128 << 10 };

bool input_read(const char *path, size_t most, Buffer *contents, Error *error)
{
    return path_is_standard(path) ? file_read_descriptor(STDIN_FILENO, most, contents, error)
                                  : file_read(path, most, contents, error);
}

static void release(void *document, const Runner *runner)
{
    (void)runner;
    json_decref(document);
}

/* scene_read, except that a long text's tree is freed on another thread. That takes as long as
 * compiling the scene does. */
static Scene *read_text(Bytes text, const SceneOptions *options, Error *error)
{
    json_t *document = document_read_on(options->runner, text, DOCUMENT_DETECT, options->folder,
                                        options->limits, error);
    Scene *scene = document ? scene_from_document(document, options, error) : NULL;
    if (text.size < LONG_TEXT || !pool_delegate(release, document))
        json_decref(document);
    return scene;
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
        scene = read_text(buffer_bytes(&file), &options, error);
    free(folder);
    buffer_free(&file);
    return scene;
}

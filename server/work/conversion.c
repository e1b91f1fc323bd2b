#include "server/work/conversion.h"

#include "renderer/scene/scene.h"

json_t *conversion_make(Bytes file, DocumentFormat format, const char *folder, const Limits *limits,
                        const Runner *runner, Error *error)
{
    json_t *json = document_read_on(runner, file, format, folder, limits, error);
    SceneOptions options = {.limits = limits, .folder = folder, .runner = runner};
    Scene *scene = json ? scene_from_json(json, &options, error) : NULL;
    if (!scene) {
        json_decref(json);
        return NULL;
    }
    scene_destroy(scene);
    return json;
}

#include "server/work/conversion.h"

#include "renderer/importers/changes.h"

json_t *conversion_read(Bytes file, DocumentFormat format, const SceneOptions *options,
                        Error *error)
{
    json_t *plain =
        document_read_on(options->runner, file, format, options->folder, options->limits, error);
    Scene *scene = plain ? scene_from_document(plain, options, error) : NULL;
    json_t *json = scene ? changes_apply(plain, options->set, error) : NULL;
    scene_destroy(scene);
    json_decref(plain);
    return json;
}

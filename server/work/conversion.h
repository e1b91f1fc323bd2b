/* A course's scene file as a Candela scene that is known to be valid. */
#pragma once

#include "renderer/importers/document.h"
#include "renderer/scene/scene.h"

/* As document_read, with the changes of `options->set`. The result says only what those and the
 * file do, and leaves the defaults out. */
json_t *conversion_read(Bytes file, DocumentFormat format, const SceneOptions *options,
                        Error *error);

/* Reading, checking, writing and naming scenes. A Scene never changes once it is read, so any
 * number of threads may share it. Its fields are in types.h. */
#pragma once

#include <jansson.h>

#include "renderer/base/digest.h"
#include "renderer/base/limits.h"
#include "renderer/base/runner.h"

typedef struct Scene Scene;

typedef struct {
    const Limits *limits;
    const char *folder; /* what paths are relative to; NULL refuses every path */
    /* Overrides, 0 or NULL for none. A width or a height alone keeps the aspect. */
    int width, height, samples;
    const char *pass;
    /* For a scene that is rendered once, with no cache. Its files are then named by their paths,
     * which saves hashing them, and scene_digest says nothing of their content. */
    bool is_one_off;
    const Runner *runner; /* may be NULL */
    json_t *set;          /* NULL, or changes to make before reading; see formats/changes.h */
} SceneOptions;

/* Both take whatever formats/document.h takes, and keep no reference to their input. */
Scene *scene_read(Bytes file, const SceneOptions *options, Error *error);
Scene *scene_from_json(json_t *value, const SceneOptions *options, Error *error);
/* The second half of those, for what formats/document.h gave. */
Scene *scene_from_document(json_t *document, const SceneOptions *options, Error *error);
void scene_destroy(Scene *scene);

/* The scene with every default filled in; reading it again gives the same scene. NULL if memory
 * runs out. */
json_t *scene_to_json(const Scene *scene);

/* SHA-256 over everything that can change a pixel: names and spelling count for nothing, and an
 * asset counts by its content. */
Digest scene_digest(const Scene *scene);

int scene_width(const Scene *scene);
int scene_height(const Scene *scene);

/* The format's JSON Schema. NULL if memory runs out. */
json_t *scene_schema(void);

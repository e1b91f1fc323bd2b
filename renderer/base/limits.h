/* How much input may ask for. */
#pragma once

#include <stddef.h>

typedef struct {
    size_t scene_bytes;
    size_t json_values;
    size_t group_depth;
    size_t lights;
    size_t max_depth;
    size_t samples;
    size_t image_side;
    size_t image_pixels;
    size_t asset_bytes;
    size_t triangles;
} Limits;

extern const Limits default_limits;

/* What the renderer can do at all, however high the limits above are set. */
enum { MOST_DEPTH = 256, MOST_SAMPLES = 1 << 24, MOST_IMAGE_SIDE = 1 << 16 };

/* In one scene: distinct meshes and images, and the parts of all its meshes from files. */
enum { MOST_SOURCES = 1024, MOST_MESH_PARTS = 200000 };

/* Further ones are dropped. */
enum { MOST_WARNINGS = 32 };

#define TOO_MANY_TRIANGLES "the scene has more than the limit of %zu triangles"

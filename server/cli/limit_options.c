/* The flags that change a Limits. Their defaults are default_limits. */
#include "server/cli/options.h"

#define AT(field) offsetof(Limits, field)

const Option limit_options[] = {
    {"max-scene-bytes", OPTION_BYTES, AT(scene_bytes), "SIZE", "a scene file", .least = 1},
    {"max-json-values", OPTION_COUNT, AT(json_values), "N", "values in a JSON document",
     .least = 1},
    {"max-group-depth", OPTION_COUNT, AT(group_depth), "N", "groups inside groups", .least = 1,
     .most = 512},
    {"max-lights", OPTION_COUNT, AT(lights), "N", "lights in a scene", .least = 1},
    {"max-depth", OPTION_COUNT, AT(max_depth), "N", "a scene's max_depth", .least = 1,
     .most = MOST_DEPTH},
    {"max-samples", OPTION_COUNT, AT(samples), "N", "samples of a pixel or a light", .least = 1,
     .most = MOST_SAMPLES},
    {"max-image-side", OPTION_COUNT, AT(image_side), "N", "an image's width or height", .least = 1,
     .most = MOST_IMAGE_SIDE},
    {"max-image-pixels", OPTION_COUNT, AT(image_pixels), "N", "pixels in an image", .least = 1},
    {"max-asset-bytes", OPTION_BYTES, AT(asset_bytes), "SIZE", "a mesh, a texture or a submission",
     .least = 1},
    {"max-triangles", OPTION_COUNT, AT(triangles), "N", "triangles in a scene", .least = 1},
    {0},
};

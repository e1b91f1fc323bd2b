#include "renderer/base/limits.h"

const Limits default_limits = {
    .scene_bytes = 16 << 20,
    .json_values = 2000000,
    .group_depth = 64,
    .lights = 1024,
    .max_depth = 64,
    .samples = 65536,
    .image_side = 16384,
    .image_pixels = 64000000,
    .asset_bytes = 128 << 20,
    .triangles = 10000000,
};

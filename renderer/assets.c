/* Telling meshes from images, and decoding them. */
#include "renderer/asset_cache.h"
#include "renderer/base/json.h"
#include "renderer/formats/mesh_file.h"

/* The other image formats have signatures so short that a binary STL may begin with one. */
static bool is_surely_an_image(Bytes file)
{
    ImageFormat format = image_detect(file);
    return format == IMAGE_PNG || format == IMAGE_JPEG;
}

static bool read_asset(Bytes file, const Limits *limits, const Runner *runner, Mesh *mesh,
                       Image *image, Error *error)
{
    if (file.size > limits->asset_bytes)
        return error_set(error, ERROR_LIMIT, "%zu bytes are past the limit of %zu for an asset",
                         file.size, limits->asset_bytes);
    if (is_surely_an_image(file))
        return image_read(file, limits, image, error);
    if (mesh_read(file, limits, runner, mesh, error))
        return true;
    return error->kind != ERROR_STOPPED && image_detect(file) != IMAGE_UNKNOWN &&
           image_read(file, limits, image, error);
}

/* Between numbers that differ by a factor of 2 at most, subtraction is exact. */
static float anchor_between(double min, double max)
{
    return (min > 0 && max <= 2 * min) || (max < 0 && min >= 2 * max) ? (float)(min / 2 + max / 2)
                                                                      : 0;
}

/* Brings a mesh that lies far from its origin back to it, where rays are finer. */
static Vector recenter(Mesh *mesh)
{
    Bounds all = bounds_empty();
    for (size_t i = 0; i < mesh->position_count; i++) {
        Vector p = vector_from_floats(mesh->positions + 3 * i);
        all = bounds_join(all, (Bounds){p, p});
    }
    float anchor[] = {anchor_between(all.min.x, all.max.x), anchor_between(all.min.y, all.max.y),
                      anchor_between(all.min.z, all.max.z)};
    for (size_t i = 0; i < 3 * mesh->position_count; i++)
        mesh->positions[i] -= anchor[i % 3];
    return vector_from_floats(anchor);
}

bool asset_decode(Bytes file, const Limits *limits, const Runner *runner, Asset *asset,
                  Error *error)
{
    Mesh mesh = {0};
    *asset = (Asset){0};
    if (!read_asset(file, limits, runner, &mesh, &asset->image, error))
        return false;
    if (asset->image.pixels)
        return true;
    asset->anchor = recenter(&mesh);
    return (asset->mesh_bvh = mesh_bvh_create(&mesh, runner, error)) != NULL;
}

size_t asset_bytes(const Asset *asset)
{
    return asset->mesh_bvh ? asset->mesh_bvh->bytes
                           : (size_t)4 * asset->image.width * asset->image.height;
}

void asset_free(Asset *asset)
{
    mesh_bvh_destroy(asset->mesh_bvh);
    image_free(&asset->image);
}

static json_t *describe_mesh(const Mesh *mesh, const char *digest, size_t size)
{
    Bounds bounds = mesh_bounds(mesh);
    return json_pack("{ss+ ss sI sI sI s{so so}}", "src", "asset:", digest, "kind", "mesh", "bytes",
                     (json_int_t)size, "vertices", (json_int_t)mesh->position_count, "triangles",
                     (json_int_t)mesh->triangle_count, "bounds", "min",
                     json_of_float3(float3_of(bounds.min)), "max",
                     json_of_float3(float3_of(bounds.max)));
}

json_t *asset_describe(Bytes file, const Limits *limits, const Runner *runner, Error *error)
{
    Mesh mesh = {0};
    Image image = {0};
    if (!read_asset(file, limits, runner, &mesh, &image, error))
        return NULL;
    Digest digest = digest_of(file);
    json_t *description = image.pixels ? json_pack("{ss+ ss sI si si}", "src", "asset:", digest.hex,
                                                   "kind", "image", "bytes", (json_int_t)file.size,
                                                   "width", image.width, "height", image.height)
                                       : describe_mesh(&mesh, digest.hex, file.size);
    mesh_free(&mesh);
    image_free(&image);
    if (!description)
        error_no_memory(error);
    return description;
}

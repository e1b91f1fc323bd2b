#include "renderer/formats/mesh_file.h"

#include "renderer/base/scan.h"
#include "renderer/base/text.h"
#include "renderer/formats/mesh_builder.h"

/* Files that people take for a mesh we can read. */
static const struct {
    const char *signature, *what;
} strangers[] = {
    {"glTF", "a glTF file"},
    {"Kaydara FBX", "an FBX file"},
    {"BLENDER", "a Blender file"},
    {"PK\3\4", "a zip archive"},
    {"\x1F\x8B", "a gzip archive"},
    {"version https://git-lfs", "a Git LFS pointer, not the file that it stands for"},
};

/* A binary STL's count of triangles has a zero byte, and so has nearly every record. */
static bool is_binary(Bytes file)
{
    enum { STL_COUNT = 80, SAMPLE = 256 };
    if (file.size < STL_COUNT + 4)
        return false;
    const uint8_t *sample = file.data + STL_COUNT;
    size_t size = file.size - STL_COUNT < SAMPLE ? file.size - STL_COUNT : SAMPLE;
    return sample[3] == 0 && memchr(sample + 4, 0, size - 4);
}

static bool read_text(Bytes text, MeshBuilder *builder)
{
    Scanner scanner = scan_start(text);
    scan_space(&scanner);
    Bytes first = scan_word(&scanner);
    if (word_is_any_case(first, "ply"))
        return ply_read(text, builder);
    if (is_binary(text))
        return stl_read_binary(text, builder);
    if (word_is_any_case(first, "solid") || word_is_any_case(first, "facet"))
        return stl_read_text(text, builder);
    return obj_read(text, builder);
}

static bool read_any(Bytes file, MeshBuilder *builder)
{
    if (stl_has_binary_size(file))
        return stl_read_binary(file, builder);
    for (size_t i = 0; i < COUNT_OF(strangers); i++)
        if (bytes_start_with(file, strangers[i].signature))
            return error_set(builder->error, ERROR_INVALID,
                             "this is %s; a mesh must be OBJ, PLY or STL", strangers[i].what);
    Buffer storage = {0};
    Bytes text;
    bool ok = text_decode(file, &storage, &text, builder->error) && read_text(text, builder);
    buffer_free(&storage);
    if (ok && mesh_builder_count(builder, MESH_POSITION) == 0)
        return error_set(builder->error, ERROR_INVALID,
                         "found no vertices here; a mesh must be OBJ, PLY or STL");
    return ok;
}

bool mesh_read(Bytes file, const Limits *limits, const Runner *runner, Mesh *mesh, Error *error)
{
    *mesh = (Mesh){0};
    if (file.size > limits->asset_bytes)
        return error_set(error, ERROR_LIMIT, "the mesh is larger than the limit of %zu bytes",
                         limits->asset_bytes);
    MeshBuilder builder = {.limits = limits, .runner = runner, .error = error};
    bool ok = read_any(file, &builder) && mesh_builder_finish(&builder, mesh);
    mesh_builder_free(&builder);
    return ok;
}

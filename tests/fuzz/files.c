/* Meshes, material libraries and images. */
#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "renderer/base/json_pieces.h"
#include "renderer/formats/mesh_file.h"
#include "renderer/image/image.h"
#include "renderer/importers/mtl.h"
#include "tests/fuzz/targets.h"
#include "tests/support/obj_twice.h"

static void check_attribute(const Mesh *mesh, const float *values, size_t width, size_t count,
                            const uint32_t *indices)
{
    if (!values) {
        REQUIRE(count == 0 && !indices);
        return;
    }
    for (size_t i = 0; i < width * count; i++)
        REQUIRE(isfinite(values[i]));
    for (size_t i = 0; i < 3 * mesh->triangle_count; i++)
        REQUIRE((indices ? indices : mesh->position_indices)[i] < count);
}

void fuzz_mesh(Bytes input)
{
    Mesh mesh;
    Error error = {0};
    if (!mesh_read(input, &fuzz_limits, NULL, &mesh, &error)) {
        fuzz_check_error(&error);
        return;
    }
    REQUIRE(mesh.triangle_count > 0 && mesh.triangle_count <= fuzz_limits.triangles);
    REQUIRE(mesh.positions && mesh.position_indices &&
            mesh.positions[3 * mesh.position_count] == 0);
    check_attribute(&mesh, mesh.positions, 3, mesh.position_count, mesh.position_indices);
    check_attribute(&mesh, mesh.normals, 3, mesh.normal_count, mesh.normal_indices);
    check_attribute(&mesh, mesh.uvs, 2, mesh.uv_count, mesh.uv_indices);
    size_t covered = 0;
    for (size_t i = 0; i < mesh.part_count; covered += mesh.parts[i++].count)
        REQUIRE(mesh.parts[i].first == covered && mesh.parts[i].count > 0);
    REQUIRE(covered == mesh.triangle_count);
    mesh_free(&mesh);
}

void fuzz_obj(Bytes input)
{
    fuzz_mesh(input);
    REQUIRE(obj_twice(input, 1 + input.size % 64, &fuzz_limits, NULL) != OBJ_DIFFERS);
}

/* The input is a library in a file in memory. Unless it could name a library outside the samples'
 * folder, it is also the rest of the OBJ. */
void fuzz_mtl(Bytes input)
{
    int file = memfd_create("library", 0);
    REQUIRE(file >= 0 && write(file, input.data, input.size) == (ssize_t)input.size);
    Buffer obj = {0};
    buffer_printf(&obj, "mtllib /proc/self/fd/%d\n", file);
    if (!memchr(input.data, '/', input.size) && !memchr(input.data, '\\', input.size))
        buffer_append(&obj, input.data, input.size);
    Error error = {0};
    json_t *warnings = json_array();
    json_t *materials = mtl_read_libraries(buffer_bytes(&obj), "mesh.obj", "tests/samples/mtl",
                                           &fuzz_limits, warnings, &error);
    if (!materials)
        fuzz_check_error(&error);
    json_decref(materials);
    json_decref(warnings);
    buffer_free(&obj);
    close(file);
}

void fuzz_image(Bytes input)
{
    Image image;
    Error error = {0};
    if (!image_read(input, &fuzz_limits, &image, &error)) {
        REQUIRE(!image.pixels);
        fuzz_check_error(&error);
        return;
    }
    size_t count = (size_t)image.width * (size_t)image.height;
    REQUIRE(count > 0 && count <= fuzz_limits.image_pixels);
    volatile uint8_t last = image.pixels[4 * count - 1];
    (void)last;
    image_free(&image);
}

/* In pieces so short that every list has some. */
void fuzz_json(Bytes input)
{
    json_t *joined = json_load_in_pieces(input, 1 + input.size % 16, NULL);
    json_t *whole = json_loadb((const char *)input.data, input.size, JSON_PARSE_FLAGS, NULL);
    REQUIRE(!joined || json_equal(joined, whole));
    json_decref(joined);
    json_decref(whole);
}

/* One libFuzzer program for every target, chosen with --target=NAME. */
#include <string.h>

#include "renderer/image/image.h"
#include "tests/fuzz/targets.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

typedef struct {
    const char *name;
    void (*run)(Bytes input);
    ImageFormat only; /* keeps an image target from drifting into another format */
} Target;

static const Target targets[] = {
    {"obj", fuzz_mesh, IMAGE_UNKNOWN},      {"ply", fuzz_mesh, IMAGE_UNKNOWN},
    {"stl", fuzz_mesh, IMAGE_UNKNOWN},      {"mtl", fuzz_mtl, IMAGE_UNKNOWN},
    {"ppm", fuzz_image, IMAGE_PPM},         {"bmp", fuzz_image, IMAGE_BMP},
    {"tga", fuzz_image, IMAGE_TGA},         {"png", fuzz_image, IMAGE_PNG},
    {"jpeg", fuzz_image, IMAGE_JPEG},       {"cse167", fuzz_cse167, IMAGE_UNKNOWN},
    {"cs1230", fuzz_cs1230, IMAGE_UNKNOWN},
};

static const Target *target;

const Limits fuzz_limits = {
    .scene_bytes = 1 << 16,
    .json_values = 5000,
    .group_depth = 8,
    .lights = 8,
    .max_depth = 8,
    .samples = 64,
    .image_side = 1024,
    .image_pixels = 1 << 16,
    .asset_bytes = 1 << 16,
    .triangles = 2000,
};

void fuzz_check_error(const Error *error)
{
    REQUIRE(error->kind != ERROR_NONE && error->detail[0]);
    REQUIRE(error->kind != ERROR_NO_MEMORY && error->kind != ERROR_SYSTEM);
}

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    for (int i = 1; i < *argc; i++)
        for (size_t j = 0; j < COUNT_OF(targets); j++)
            if (strncmp((*argv)[i], "--target=", 9) == 0 &&
                strcmp((*argv)[i] + 9, targets[j].name) == 0)
                target = &targets[j];
    if (target)
        return 0;
    fputs("give --target=NAME, where NAME is a folder in tests/samples\n", stderr);
    exit(2);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    Bytes input = {data, size};
    if (target->only == IMAGE_UNKNOWN || image_detect(input) == target->only)
        target->run(input);
    return 0;
}

/* One libFuzzer program for every target, chosen with --target=NAME. */
#include <ctype.h>
#include <string.h>

#include "renderer/image/image.h"
#include "tests/fuzz/targets.h"

int LLVMFuzzerInitialize(int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed);
size_t LLVMFuzzerMutate(uint8_t *data, size_t size, size_t most);

typedef struct {
    const char *name;
    void (*run)(Bytes input);
    ImageFormat only; /* keeps an image target from drifting into another format */
} Target;

static const Target targets[] = {
    {"obj", fuzz_obj, IMAGE_UNKNOWN},
    {"ply", fuzz_mesh, IMAGE_UNKNOWN},
    {"stl", fuzz_mesh, IMAGE_UNKNOWN},
    {"mtl", fuzz_mtl, IMAGE_UNKNOWN},
    {"ppm", fuzz_image, IMAGE_PPM},
    {"bmp", fuzz_image, IMAGE_BMP},
    {"tga", fuzz_image, IMAGE_TGA},
    {"png", fuzz_image, IMAGE_PNG},
    {"jpeg", fuzz_image, IMAGE_JPEG},
    {"json", fuzz_json, IMAGE_UNKNOWN},
    {"cse167", fuzz_cse167, IMAGE_UNKNOWN},
    {"cs1230", fuzz_cs1230, IMAGE_UNKNOWN},
    {"ini", fuzz_scene, IMAGE_UNKNOWN},
    {"scene", fuzz_scene, IMAGE_UNKNOWN},
    {"assignment", fuzz_assignment, IMAGE_UNKNOWN},
    {"question", fuzz_question, IMAGE_UNKNOWN},
    {"form", fuzz_form, IMAGE_UNKNOWN},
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

static bool is_in_number(uint8_t c)
{
    return isdigit(c) || c == '.' || c == '-';
}

/* Changing bytes mostly breaks a text's syntax. Half the time, this swaps one whole number for an
 * awkward one instead, which reaches the code behind the parser. */
size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t most, unsigned seed)
{
    static const char *const numbers[] = {
        "0",      "0",    "1",           "-1",         "2",        "3",     "8",     "64",
        "0.5",    "90",   "180",         "360",        "1e-7",     "1e-20", "1e-38", "1e-45",
        "1e-320", "1e7",  "-1e7",        "1e19",       "3e38",     "-3e38", "1e300", "255",
        "65536",  "-0.0", "179.9999999", "2147483648", "0.9999999"};
    size_t first = size ? (size_t)rand_r(&seed) % size : 0;
    while (first < size && !isdigit(data[first]))
        first++;
    if (first == size || target->only != IMAGE_UNKNOWN || rand_r(&seed) % 2)
        return LLVMFuzzerMutate(data, size, most);
    size_t end = first;
    while (first > 0 && is_in_number(data[first - 1]))
        first--;
    while (end < size && (is_in_number(data[end]) || data[end] == 'e'))
        end++;
    Bytes number = bytes_of_string(numbers[(size_t)rand_r(&seed) % COUNT_OF(numbers)]);
    if (first + number.size + size - end > most)
        return LLVMFuzzerMutate(data, size, most);
    memmove(data + first + number.size, data + end, size - end);
    memcpy(data + first, number.data, number.size);
    return first + number.size + size - end;
}

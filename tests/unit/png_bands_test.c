/* PNG files made of bands, read back by libpng and zlib. */
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "renderer/image/bands.h"
#include "renderer/image/image.h"
#include "tests/support/suite.h"

static unsigned short seed[3];

static Region random_rows(const Picture *picture, int levels)
{
    size_t stride = picture_row_size(picture);
    uint8_t *rows = malloc(stride * picture->height);
    ck_assert_ptr_nonnull(rows);
    for (size_t i = 0; i < stride * picture->height; i++)
        rows[i] = (uint8_t)(nrand48(seed) % levels);
    return (Region){0, 0, picture->width, picture->height, rows, stride};
}

static uint32_t big_endian(const uint8_t *at)
{
    return (uint32_t)at[0] << 24 | at[1] << 16 | at[2] << 8 | at[3];
}

/* A reader that has all its rows need not look at the last checksums. */
static void assert_checksums(const Buffer *file, size_t filtered_size)
{
    Buffer stream = {0};
    size_t at = 8;
    for (uint32_t size; at < file->size; at += size + 12) {
        const uint8_t *type = file->data + at + 4;
        size = big_endian(type - 4);
        ck_assert_uint_eq(big_endian(type + 4 + size), crc32(0, type, 4 + size));
        if (memcmp(type, "IDAT", 4) == 0)
            buffer_append(&stream, type + 4, size);
    }
    ck_assert_uint_eq(at, file->size);
    uLongf size = filtered_size;
    uint8_t *filtered = malloc(size);
    ck_assert_int_eq(uncompress(filtered, &size, stream.data, stream.size), Z_OK);
    ck_assert_uint_eq(size, filtered_size);
    free(filtered);
    buffer_free(&stream);
}

START_TEST(bands_of_any_size_and_content_join_into_the_image)
{
    static const int widths[] = {1, 2, 3, 37, 16384}, levels[] = {1, 3, 256};
    Picture picture = {widths[_i / 3], 33, {.channels = 4, .bytes = 1}};
    Region whole = random_rows(&picture, levels[_i % 3]);
    Buffer scratch = {0}, bands[3] = {0}, file = {0};
    for (int i = 0; i < 3; i++) {
        Region band = whole;
        band.rows += 16 * whole.stride * i;
        band.height = i < 2 ? 16 : 1;
        ck_assert(png_bands.encode(&picture, band, &scratch, &bands[i]));
    }
    Image image;
    Error error;
    for (Joint joint = {picture, .count = 3}; joint.joined < joint.count; joint.joined++)
        ck_assert(png_bands.join(&joint, buffer_bytes(&bands[joint.joined]), &file));
    ck_assert_msg(image_read(buffer_bytes(&file), &default_limits, &image, &error), "%s",
                  error.detail);
    ck_assert_int_eq(memcmp(image.pixels, whole.rows, whole.stride * picture.height), 0);
    assert_checksums(&file, (whole.stride + 1) * picture.height);
    image_free(&image);
    for (int i = 0; i < 3; i++)
        buffer_free(&bands[i]);
    buffer_free(&scratch);
    buffer_free(&file);
    free(whole.rows);
}

START_TEST(a_band_does_not_depend_on_where_its_scratch_lies_or_what_it_held)
{
    enum { PLACES = 300, STEP = 1 << 16, ROOM = 1 << 20 };
    Picture picture = {27, 4, {.channels = 3, .bytes = 1}};
    uint8_t *memory = calloc(1, PLACES * STEP + ROOM);
    ck_assert_ptr_nonnull(memory);
    int differing = 0;
    for (int round = 0; round < 40; round++) {
        Region region = random_rows(&picture, 2);
        Buffer first = {0};
        for (int place = 0; place < PLACES; place++) {
            Buffer scratch = {.data = memory + place * STEP, .capacity = ROOM}, band = {0};
            differing += !png_bands.encode(&picture, region, &scratch, place ? &band : &first) ||
                         (place && (band.size != first.size ||
                                    memcmp(band.data, first.data, band.size) != 0));
            buffer_free(&band);
        }
        buffer_free(&first);
        free(region.rows);
    }
    free(memory);
    ck_assert_int_eq(differing, 0);
}

#ifdef __x86_64__
/* Of the sixteen registers that SSE code shares with AVX. */
static bool upper_halves_are_clear(void)
{
    uint8_t halves[16][16], zeros[sizeof halves] = {0};
    __asm__ volatile(".irp i, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
                     "vextractf128 $1, %%ymm\\i, 16 * \\i(%1)\n"
                     ".endr"
                     : "=m"(halves)
                     : "r"(halves));
    return memcmp(halves, zeros, sizeof halves) == 0;
}

START_TEST(encoding_and_joining_leave_the_vector_registers_fit_for_sse)
{
    Picture picture = {500, 16, {.channels = 3, .bytes = 1}};
    Region region = random_rows(&picture, 16);
    Buffer scratch = {0}, band = {0}, file = {0};
    ck_assert(png_bands.encode(&picture, region, &scratch, &band) && upper_halves_are_clear());
    Joint joint = {picture, .count = 2};
    ck_assert(png_bands.join(&joint, buffer_bytes(&band), &file) && upper_halves_are_clear());
    buffer_free(&scratch);
    buffer_free(&band);
    buffer_free(&file);
    free(region.rows);
}
#endif

void suite_add_tests(TCase *tests)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx"))
        tcase_add_test(tests, encoding_and_joining_leave_the_vector_registers_fit_for_sse);
#endif
    tcase_add_loop_test(tests, bands_of_any_size_and_content_join_into_the_image, 0, 15);
    tcase_add_test(tests, a_band_does_not_depend_on_where_its_scratch_lies_or_what_it_held);
}

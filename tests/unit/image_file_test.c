/* Every sample image is 5x3, with red 102·floor(x/2), green 85·y and blue 255 − red; the grey ones
 * hold the green. Pillow, Netpbm and ImageMagick wrote most of them. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/image/image.h"
#include "tests/support/samples.h"
#include "tests/support/suite.h"

#define LITERAL(text)                             \
    {                                             \
        (const uint8_t *)(text), sizeof(text) - 1 \
    }

static const char *const samples[] = {
    "png/rgb.png",    "png/interlaced.png",    "ppm/binary.ppm",    "ppm/comments.ppm",
    "ppm/deep.ppm",   "ppm/utf16.ppm",         "ppm/grey.pgm",      "bmp/24-bit.bmp",
    "bmp/32-bit.bmp", "bmp/4-bit.bmp",         "bmp/masks.bmp",     "bmp/os2.bmp",
    "bmp/runs.bmp",   "bmp/top-down.bmp",      "tga/plain.tga",     "tga/palette.tga",
    "tga/grey.tga",   "tga/runs-from-top.tga", "jpeg/baseline.jpg", "jpeg/progressive.jpg",
    "jpeg/grey.jpg",
};

static Image read_image(Bytes file)
{
    Image image;
    Error error = {0};
    ck_assert_msg(image_read(file, &default_limits, &image, &error), "%s", error.detail);
    return image;
}

static void check_pattern(const Image *image, bool grey)
{
    ck_assert(image->width == 5 && image->height == 3);
    for (int i = 0; i < 15; i++) {
        int red = 102 * (i % 5 / 2), green = 85 * (i / 5);
        int expected[4] = {grey ? green : red, green, grey ? green : 255 - red, 255};
        for (int c = 0; c < 4; c++)
            ck_assert_int_le(abs(image->pixels[4 * i + c] - expected[c]),
                             image->format == IMAGE_JPEG ? 3 : 0);
    }
}

START_TEST(every_sample_is_the_pattern)
{
    Buffer file = sample_read(samples[_i]);
    Image image = read_image(buffer_bytes(&file));
    check_pattern(&image, strstr(samples[_i], "grey"));
    ck_assert_int_eq(strncasecmp(samples[_i], image_format_name(image.format), 3), 0);
    image_free(&image);
    buffer_free(&file);
}

/* Only the last number of a text file can be cut without a trace. */
START_TEST(a_sample_cut_anywhere_is_refused_or_whole)
{
    Buffer file = sample_read(samples[_i]);
    size_t last_number = strstr(samples[_i], "utf16") ? 2 : 0;
    for (size_t size = 0; size < file.size - last_number; size++) {
        Bytes part = sample_cut(buffer_bytes(&file), size);
        Image image;
        Error error = {0};
        if (image_read(part, &default_limits, &image, &error))
            check_pattern(&image, strstr(samples[_i], "grey"));
        else
            ck_assert(error.detail[0] && !image.pixels);
        image_free(&image);
        free((void *)part.data);
    }
    buffer_free(&file);
}

START_TEST(a_sample_past_the_limits_is_measured_but_refused)
{
    Buffer file = sample_read(samples[_i]);
    Limits narrow = default_limits, few = default_limits;
    narrow.image_side = 4;
    few.image_pixels = 14;
    Image image;
    Error error;
    ck_assert(image_measure(buffer_bytes(&file), &image, &error));
    ck_assert(image.width == 5 && image.height == 3 && !image.pixels);
    ck_assert(!image_read(buffer_bytes(&file), &narrow, &image, &error) &&
              error.kind == ERROR_LIMIT);
    ck_assert(!image_read(buffer_bytes(&file), &few, &image, &error) && error.kind == ERROR_LIMIT);
    buffer_free(&file);
}

static const struct {
    int type, bits;
    uint8_t row[8], expected[4];
} png_pixels[] = {
    {PNG_COLOR_TYPE_GRAY, 1, {0x80}, {255, 255, 255, 255}},
    {PNG_COLOR_TYPE_GRAY, 2, {0x80}, {170, 170, 170, 255}},
    {PNG_COLOR_TYPE_GRAY, 4, {0x80}, {136, 136, 136, 255}},
    {PNG_COLOR_TYPE_GRAY, 8, {0x80}, {128, 128, 128, 255}},
    {PNG_COLOR_TYPE_GRAY, 16, {0x00, 0xFF}, {1, 1, 1, 255}},
    {PNG_COLOR_TYPE_GA, 8, {128, 7}, {128, 128, 128, 7}},
    {PNG_COLOR_TYPE_GA, 16, {128, 128, 7, 7}, {128, 128, 128, 7}},
    {PNG_COLOR_TYPE_PALETTE, 1, {0x80}, {10, 128, 30, 40}},
    {PNG_COLOR_TYPE_PALETTE, 2, {0x40}, {10, 128, 30, 40}},
    {PNG_COLOR_TYPE_PALETTE, 4, {0x10}, {10, 128, 30, 40}},
    {PNG_COLOR_TYPE_PALETTE, 8, {0x01}, {10, 128, 30, 40}},
    {PNG_COLOR_TYPE_RGB, 8, {10, 128, 30}, {10, 128, 30, 255}},
    {PNG_COLOR_TYPE_RGB, 16, {10, 10, 128, 128, 0xFF, 0}, {10, 128, 254, 255}},
    {PNG_COLOR_TYPE_RGBA, 8, {10, 128, 30, 0}, {10, 128, 30, 0}},
    {PNG_COLOR_TYPE_RGBA, 16, {10, 10, 128, 128, 30, 30, 40, 40}, {10, 128, 30, 40}},
};

static void collect(png_structp png, png_bytep data, size_t size)
{
    buffer_append(png_get_io_ptr(png), data, size);
}

START_TEST(every_png_type_and_depth_is_read_as_stored_whatever_its_gamma)
{
    static const png_color palette[] = {{0, 0, 0}, {10, 128, 30}};
    static const png_byte alphas[] = {255, 40};
    Buffer file = {0};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, &file, collect, NULL);
    png_set_IHDR(png, info, 1, 1, png_pixels[_i].bits, png_pixels[_i].type, 0, 0, 0);
    png_set_gAMA(png, info, 1.0);
    if (png_pixels[_i].type == PNG_COLOR_TYPE_PALETTE) {
        png_set_PLTE(png, info, palette, 2);
        png_set_tRNS(png, info, alphas, 2, NULL);
    }
    png_write_info(png, info);
    png_write_row(png, png_pixels[_i].row);
    png_write_end(png, info);
    png_destroy_write_struct(&png, &info);

    Image image = read_image(buffer_bytes(&file));
    ck_assert_mem_eq(image.pixels, png_pixels[_i].expected, 4);
    image_free(&image);
    buffer_free(&file);
}

#define BMP_1X1(offset, bits, compression)                                                   \
    "BM\0\0\0\0\0\0\0\0" offset "\0\0\0\x28\0\0\0\1\0\0\0\1\0\0\0\1\0" bits "\0" compression \
    "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0"

static const struct {
    Bytes file;
    uint8_t expected[3];
} single_pixels[] = {
    {LITERAL("P6\n1 1\n255\n\n\r "), {10, 13, 32}},
    {LITERAL("P6 1 1 255 \n\r "), {10, 13, 32}},
    {LITERAL("P6\r1 1\r255\r\n\r "), {10, 13, 32}},
    {LITERAL("P6 1 1 255 \n#bc"), {35, 98, 99}},
    {LITERAL("P6 1 1 255 # last\nabc\n"), {97, 98, 99}},
    {LITERAL("P6 1 1 255 a\nc\n"), {97, 10, 99}},
    {LITERAL("P3 1 1 100 0 50 100"), {0, 128, 255}},
    {LITERAL("P2 1 1 65535 32896"), {128, 128, 128}},
    {LITERAL(BMP_1X1("\x36", "\x10", "\0") "\x1F\x40"), {132, 0, 255}},
    {LITERAL(BMP_1X1("\x42", "\x10", "\3") "\0\xF8\0\0\xE0\7\0\0\x1F\0\0\0\x1F\x04"),
     {0, 130, 255}},
    {LITERAL(BMP_1X1("\x3E", "\1", "\0") "\0\0\0\0\3\2\1\0\x80"), {1, 2, 3}},
    {LITERAL(BMP_1X1("\x3E", "\4", "\2") "\0\0\0\0\3\2\1\0\1\x10\0\1"), {1, 2, 3}},
    {LITERAL("\0\0\2\0\0\0\0\0\0\0\0\0\1\0\1\0\x10\0\x1F\x40"), {132, 0, 255}},
};

START_TEST(rare_layouts_give_their_pixel)
{
    Image image = read_image(single_pixels[_i].file);
    ck_assert_mem_eq(image.pixels, single_pixels[_i].expected, 3);
    image_free(&image);
}

static const struct {
    Bytes file;
    const char *says;
} mistakes[] = {
    {LITERAL(""), "empty"},
    {LITERAL("GIF89a"), "not a PNG, JPEG, PPM, BMP or TGA"},
    {LITERAL("P3 1 2 255 1 2 3 4"), "after 1 of 2 rows"},
    {LITERAL("P6 1 2 255\nabcd"), "after 1 of 2 rows"},
    {LITERAL("P3 2 1 255 0 0 0 0 300 0"), "pixel (1, 0) has the value 300"},
    {LITERAL("P3 1 1 255 -2147483648 0 0"), "NaN"},
    {LITERAL("P3 1 1 255 0.5 0 0"), "a whole number, not \"0.5\""},
    {LITERAL("P3 0 1 255"), "0x1"},
    {LITERAL("P6\r\n1 1\r\n255\r\na\r\nc"), "text mode"},
};

START_TEST(a_mistake_is_explained)
{
    Image image;
    Error error;
    ck_assert(!image_read(mistakes[_i].file, &default_limits, &image, &error));
    ck_assert_msg(strstr(error.detail, mistakes[_i].says), "%s", error.detail);
}

START_TEST(meshes_are_not_taken_for_images)
{
    Buffer file = sample_read("stl/binary.stl");
    ck_assert_int_eq(image_detect(buffer_bytes(&file)), IMAGE_UNKNOWN);
    memcpy(file.data, "BMW", 3);
    ck_assert_int_eq(image_detect(buffer_bytes(&file)), IMAGE_UNKNOWN);
    memset(file.data, 0, 80);
    ck_assert_int_eq(image_detect(buffer_bytes(&file)), IMAGE_UNKNOWN);
    buffer_free(&file);
}

void suite_add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_sample_is_the_pattern, 0, COUNT_OF(samples));
    tcase_add_loop_test(tests, a_sample_cut_anywhere_is_refused_or_whole, 0, COUNT_OF(samples));
    tcase_add_loop_test(tests, a_sample_past_the_limits_is_measured_but_refused, 0,
                        COUNT_OF(samples));
    tcase_add_loop_test(tests, every_png_type_and_depth_is_read_as_stored_whatever_its_gamma, 0,
                        COUNT_OF(png_pixels));
    tcase_add_loop_test(tests, rare_layouts_give_their_pixel, 0, COUNT_OF(single_pixels));
    tcase_add_loop_test(tests, a_mistake_is_explained, 0, COUNT_OF(mistakes));
    tcase_add_test(tests, meshes_are_not_taken_for_images);
}

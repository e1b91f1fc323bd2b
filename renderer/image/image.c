#include "renderer/image/image.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/image/readers.h"

static const struct {
    const char *name;
    bool (*read)(Bytes file, const Limits *limits, Image *image, Error *error);
} formats[] = {
    [IMAGE_UNKNOWN] = {"unknown", NULL},      [IMAGE_PNG] = {"PNG", image_read_png},
    [IMAGE_JPEG] = {"JPEG", image_read_jpeg}, [IMAGE_PPM] = {"PPM", image_read_ppm},
    [IMAGE_BMP] = {"BMP", image_read_bmp},    [IMAGE_TGA] = {"TGA", image_read_tga},
};

/* A binary STL may begin with any text, so two letters alone prove little. */
static bool is_bmp(Bytes file)
{
    return bytes_start_with(file, "BM") &&
           (file.size < 18 || (file.data[14] >= 12 && little_endian(file.data + 15, 3) == 0));
}

ImageFormat image_detect(Bytes file)
{
    if (bytes_start_with(file, "\x89PNG"))
        return IMAGE_PNG;
    if (bytes_start_with(file, "\xFF\xD8\xFF"))
        return IMAGE_JPEG;
    if (is_bmp(file))
        return IMAGE_BMP;
    if (image_is_ppm(file))
        return IMAGE_PPM;
    return image_is_tga(file) ? IMAGE_TGA : IMAGE_UNKNOWN;
}

static bool read_any(Bytes file, const Limits *limits, Image *image, Error *error)
{
    *image = (Image){.format = image_detect(file)};
    if (file.size == 0)
        return error_set(error, ERROR_INVALID, "the image file is empty");
    if (image->format == IMAGE_UNKNOWN)
        return image_refuse_unknown(file, error);
    return formats[image->format].read(file, limits, image, error);
}

bool image_read(Bytes file, const Limits *limits, Image *image, Error *error)
{
    if (read_any(file, limits, image, error))
        return true;
    image_free(image);
    return false;
}

/* With no pixels allowed, every reader stops in image_allocate, which has noted the size. */
bool image_measure(Bytes file, Image *image, Error *error)
{
    Error refusal;
    read_any(file, &(Limits){0}, image, &refusal);
    if (image->width == 0)
        *error = refusal;
    return image->width > 0;
}

void image_free(Image *image)
{
    free(image->pixels);
    *image = (Image){0};
}

const char *image_format_name(ImageFormat format)
{
    return formats[format].name;
}

const char *image_extension(const char *path)
{
    static const char *const extensions[] = {".png", ".ppm",  ".bmp", ".tga",
                                             ".jpg", ".jpeg", ".pgm", ".pnm"};
    const char *dot = strrchr(path, '.');
    for (size_t i = 0; dot && i < COUNT_OF(extensions); i++)
        if (strcasecmp(dot, extensions[i]) == 0)
            return dot;
    return NULL;
}

bool image_allocate(Image *image, int64_t width, int64_t height, const Limits *limits, Error *error)
{
    size_t side = limits->image_side < MOST_IMAGE_SIDE ? limits->image_side : MOST_IMAGE_SIDE;
    if (width < 1 || height < 1 || width > INT32_MAX || height > INT32_MAX)
        return error_set(error, ERROR_INVALID, "the %s header gives a size of %" PRId64 "x%" PRId64,
                         image_format_name(image->format), width, height);
    image->width = (int)width;
    image->height = (int)height;
    if ((size_t)width > side || (size_t)height > side ||
        (size_t)(width * height) > limits->image_pixels)
        return error_set(error, ERROR_LIMIT,
                         "an image of %" PRId64 "x%" PRId64
                         " is past the limit of %zu pixels a side and %zu in all",
                         width, height, side, limits->image_pixels);
    image->pixels = calloc((size_t)(width * height), 4);
    return image->pixels || error_no_memory(error);
}

bool image_cut_short(const Image *image, size_t rows, Error *error)
{
    const char *name = image_format_name(image->format);
    if (image->height == 0)
        return error_set(error, ERROR_INVALID, "the %s file is truncated: it ends in its header",
                         name);
    return error_set(error, ERROR_INVALID,
                     "the %s file is truncated: it ends after %zu of %d rows; was it closed?", name,
                     rows, image->height);
}

/* Through libpng's classic interface: the simplified one would apply the file's gamma. */
#include <png.h>
#include <string.h>

#include "renderer/image/readers.h"

typedef struct {
    Bytes unread;
    Image *image;
    size_t rows; /* read so far */
    Error *error;
} PngSource;

static void on_error(png_structp png, png_const_charp message)
{
    PngSource *source = png_get_error_ptr(png);
    error_set(source->error, ERROR_INVALID, "the PNG file is damaged: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    (void)png, (void)message;
}

static void on_read(png_structp png, png_bytep data, size_t size)
{
    PngSource *source = png_get_io_ptr(png);
    if (size > source->unread.size) {
        image_cut_short(source->image, source->rows, source->error);
        png_longjmp(png, 1);
    }
    memcpy(data, source->unread.data, size);
    source->unread = (Bytes){source->unread.data + size, source->unread.size - size};
}

static bool read_pixels(png_structp png, png_infop info, PngSource *source, const Limits *limits)
{
    Image *image = source->image;
    png_set_read_fn(png, source, on_read);
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX); /* ours give a better message */
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1); /* no text or profiles */
    png_read_info(png, info);
    if (!image_allocate(image, png_get_image_width(png, info), png_get_image_height(png, info),
                        limits, source->error))
        return false;
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xFFFF, PNG_FILLER_AFTER);
    int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    for (int pass = 0; pass < passes; pass++)
        for (source->rows = 0; source->rows < (size_t)image->height; source->rows++)
            png_read_row(png, image_row(image, source->rows), NULL);
    return true;
}

static bool read_or_recover(png_structp png, png_infop info, PngSource *source,
                            const Limits *limits)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    return read_pixels(png, info, source, limits);
}

bool image_read_png(Bytes file, const Limits *limits, Image *image, Error *error)
{
    PngSource source = {file, image, 0, error};
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &source, on_error, on_warning);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool ok = info ? read_or_recover(png, info, &source, limits) : error_no_memory(error);
    png_destroy_read_struct(&png, &info, NULL);
    return ok;
}

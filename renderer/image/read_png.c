/* Through libpng's classic interface: the simplified one would apply the file's gamma. */
#include <png.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/library.h"
#include "renderer/image/readers.h"

// clang-format off
#define PNG_FUNCTIONS(X) \
    X(png_create_info_struct) X(png_create_read_struct) X(png_destroy_read_struct) \
    X(png_get_error_ptr) X(png_get_image_height) X(png_get_image_width) X(png_get_io_ptr) \
    X(png_longjmp) X(png_read_info) X(png_read_row) X(png_read_update_info) X(png_set_add_alpha) \
    X(png_set_expand) X(png_set_gray_to_rgb) X(png_set_interlace_handling) \
    X(png_set_keep_unknown_chunks) X(png_set_longjmp_fn) X(png_set_read_fn) X(png_set_scale_16) \
    X(png_set_user_limits)
// clang-format on

typedef struct {
    PNG_FUNCTIONS(LIBRARY_MEMBER)
} Functions;

static Functions libpng;

static bool load_libpng(Error *error)
{
    static const LibrarySymbol symbols[] = {PNG_FUNCTIONS(LIBRARY_SYMBOL)};
    static Library library = {"libpng16.so.16", symbols, COUNT_OF(symbols), .functions = &libpng};
    return library_load(&library, error);
}

typedef struct {
    Bytes unread;
    Image *image;
    size_t rows; /* read so far */
    Error *error;
} PngSource;

static void on_error(png_structp png, png_const_charp message)
{
    PngSource *source = libpng.png_get_error_ptr(png);
    if (strcasestr(message, "memory"))
        error_no_memory(source->error);
    else
        error_set(source->error, ERROR_INVALID, "the PNG file is damaged: %s", message);
    libpng.png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
    PngSource *source = libpng.png_get_error_ptr(png);
    if (strstr(message, "Too much image data"))
        snprintf(source->image->flaw, sizeof source->image->flaw,
                 "The PNG file holds more data than its %dx%d pixels need. Check the size and the "
                 "colour type in its header.",
                 source->image->width, source->image->height);
}

static void on_read(png_structp png, png_bytep data, size_t size)
{
    PngSource *source = libpng.png_get_io_ptr(png);
    if (size > source->unread.size) {
        image_cut_short(source->image, source->rows, source->error);
        libpng.png_longjmp(png, 1);
    }
    memcpy(data, source->unread.data, size);
    source->unread = (Bytes){source->unread.data + size, source->unread.size - size};
}

static bool read_pixels(png_structp png, png_infop info, PngSource *source, const Limits *limits)
{
    Image *image = source->image;
    libpng.png_set_read_fn(png, source, on_read);
    libpng.png_set_user_limits(png, PNG_UINT_31_MAX,
                               PNG_UINT_31_MAX); /* ours give a better message */
    libpng.png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL,
                                       -1); /* no text or profiles */
    libpng.png_read_info(png, info);
    if (!image_allocate(image, libpng.png_get_image_width(png, info),
                        libpng.png_get_image_height(png, info), limits, source->error))
        return false;
    libpng.png_set_expand(png);
    libpng.png_set_scale_16(png);
    libpng.png_set_gray_to_rgb(png);
    libpng.png_set_add_alpha(png, 0xFFFF, PNG_FILLER_AFTER);
    int passes = libpng.png_set_interlace_handling(png);
    libpng.png_read_update_info(png, info);
    for (int pass = 0; pass < passes; pass++)
        for (source->rows = 0; source->rows < (size_t)image->height; source->rows++)
            libpng.png_read_row(png, image_row(image, source->rows), NULL);
    return true;
}

static bool read_or_recover(png_structp png, png_infop info, PngSource *source,
                            const Limits *limits)
{
    if (setjmp(*libpng.png_set_longjmp_fn(png, longjmp, sizeof(jmp_buf))))
        return false;
    return read_pixels(png, info, source, limits);
}

bool image_read_png(Bytes file, const Limits *limits, Image *image, Error *error)
{
    if (bytes_start_with(file, "\x89PNG\r\r\n"))
        return error_set(error, ERROR_INVALID, "this PNG file was " IMAGE_TEXT_MODE);
    if (!load_libpng(error))
        return false;
    PngSource source = {file, image, 0, error};
    png_structp png =
        libpng.png_create_read_struct(PNG_LIBPNG_VER_STRING, &source, on_error, on_warning);
    png_infop info = png ? libpng.png_create_info_struct(png) : NULL;
    bool ok = info ? read_or_recover(png, info, &source, limits) : error_no_memory(error);
    libpng.png_destroy_read_struct(&png, &info, NULL);
    return ok;
}

#include <setjmp.h>
#include <stdio.h>

#include <jerror.h>
#include <jpeglib.h>

#include "renderer/base/library.h"
#include "renderer/image/readers.h"

// clang-format off
#define JPEG_FUNCTIONS(X) \
    X(jpeg_CreateDecompress) X(jpeg_destroy_decompress) X(jpeg_mem_src) X(jpeg_read_header) \
    X(jpeg_read_scanlines) X(jpeg_start_decompress) X(jpeg_std_error)
// clang-format on

typedef struct {
    JPEG_FUNCTIONS(LIBRARY_MEMBER)
} Functions;

static Functions libjpeg;

static bool load_libjpeg(Error *error)
{
    static const LibrarySymbol symbols[] = {JPEG_FUNCTIONS(LIBRARY_SYMBOL)};
    static Library library = {JPEG_LIB_VERSION >= 80 ? "libjpeg.so.8" : "libjpeg.so.62", symbols,
                              COUNT_OF(symbols), .functions = &libjpeg};
    return library_load(&library, error);
}

/* Each scan of a progressive file passes over the whole image; encoders write about ten. */
enum { MOST_SCANS = 64 };

typedef struct {
    struct jpeg_decompress_struct decoder; /* first, so that libjpeg's pointer is ours */
    struct jpeg_error_mgr errors;
    struct jpeg_progress_mgr progress;
    jmp_buf escape;
    Image *image;
    Error *error;
} JpegReader;

static void on_error(j_common_ptr common)
{
    JpegReader *r = (JpegReader *)common;
    char message[JMSG_LENGTH_MAX];
    r->errors.format_message(common, message);
    if (r->errors.msg_code == JWRN_JPEG_EOF)
        image_cut_short(r->image, r->decoder.output_scanline, r->error);
    else if (r->errors.msg_code == JERR_OUT_OF_MEMORY)
        error_no_memory(r->error);
    else
        error_set(r->error, ERROR_INVALID, "the JPEG file cannot be read: %s", message);
    longjmp(r->escape, 1);
}

/* libjpeg only warns of missing data, and makes up grey pixels. */
static void on_message(j_common_ptr common, int level)
{
    int code = common->err->msg_code;
    if (level < 0 && (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER ||
                      code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC))
        on_error(common);
}

static void on_progress(j_common_ptr common)
{
    JpegReader *r = (JpegReader *)common;
    if (r->decoder.input_scan_number > MOST_SCANS) {
        error_set(r->error, ERROR_LIMIT, "the JPEG file is past the limit of %d scans", MOST_SCANS);
        longjmp(r->escape, 1);
    }
}

static bool read_pixels(JpegReader *r, Bytes file, const Limits *limits)
{
    struct jpeg_decompress_struct *decoder = &r->decoder;
    libjpeg.jpeg_CreateDecompress(decoder, JPEG_LIB_VERSION, sizeof *decoder);
    decoder->progress = &r->progress;
    libjpeg.jpeg_mem_src(decoder, file.data, file.size);
    libjpeg.jpeg_read_header(decoder, TRUE);
    if (decoder->num_components == 4)
        return error_set(r->error, ERROR_INVALID, "this JPEG file is CMYK; save it as RGB");
    if (!image_allocate(r->image, decoder->image_width, decoder->image_height, limits, r->error))
        return false;
    decoder->out_color_space = JCS_EXT_RGBA;
    libjpeg.jpeg_start_decompress(decoder);
    while (decoder->output_scanline < decoder->output_height) {
        JSAMPROW row = image_row(r->image, decoder->output_scanline);
        libjpeg.jpeg_read_scanlines(decoder, &row, 1);
    }
    return true;
}

static bool read_or_recover(JpegReader *r, Bytes file, const Limits *limits)
{
    if (setjmp(r->escape))
        return false;
    return read_pixels(r, file, limits);
}

bool image_read_jpeg(Bytes file, const Limits *limits, Image *image, Error *error)
{
    if (!load_libjpeg(error))
        return false;
    JpegReader r = {.progress.progress_monitor = on_progress, .image = image, .error = error};
    r.decoder.err = libjpeg.jpeg_std_error(&r.errors);
    r.errors.error_exit = on_error;
    r.errors.emit_message = on_message;
    bool ok = read_or_recover(&r, file, limits);
    libjpeg.jpeg_destroy_decompress(&r.decoder);
    return ok;
}

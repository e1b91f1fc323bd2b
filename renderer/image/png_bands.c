/* Compressing a PNG can cost more than tracing it, so each band is filtered and deflated by the
 * thread that traced it. A band is a run of whole deflate blocks, then a BandEnd. Laid end to end
 * the runs are one zlib stream, whose checksum is combined from theirs. */
#include <isa-l/igzip_lib.h>
#include <png.h>
#include <string.h>
#include <zlib.h>

#include "renderer/image/bands.h"

enum { LEAD_IN = 8 }; /* bytes */

typedef struct {
    uint32_t adler, size; /* of the filtered rows */
} BandEnd;

typedef struct {
    struct isal_zstream stream;
    uint8_t tables[ISAL_DEF_LVL1_DEFAULT];
    uint8_t filtered[];
} Deflater;

static void subtract(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t size)
{
    typedef uint8_t Run __attribute__((vector_size(16), aligned(1), may_alias));
    size_t i = 0;
    for (; i + sizeof(Run) <= size; i += sizeof(Run))
        *(Run *)(out + i) = *(const Run *)(a + i) - *(const Run *)(b + i);
    for (; i < size; i++)
        out[i] = (uint8_t)(a[i] - b[i]);
}

/* The first row cannot look at the band above it, so it looks to its left. */
static void filter_rows(const Picture *picture, Region region, uint8_t *out)
{
    size_t size = picture_row_size(picture), pixel = layout_pixel_size(picture->layout);
    const uint8_t *row = region.rows;
    *out++ = PNG_FILTER_VALUE_SUB;
    memcpy(out, row, pixel);
    subtract(out + pixel, row + pixel, row, size - pixel);
    for (int y = 1; y < region.height; y++, row += region.stride) {
        out += size;
        *out++ = PNG_FILTER_VALUE_UP;
        subtract(out, row + region.stride, row, size);
    }
}

/* ISA-L 2.30's fast loop hashes the address of the stream when it meets the very first byte, which
 * now and then changes its output. A few bytes flushed on their own never enter that loop. */
static bool deflate_filtered(Deflater *deflater, size_t size, uint8_t *out, size_t room)
{
    struct isal_zstream *stream = &deflater->stream;
    isal_deflate_init(stream);
    stream->level = 1;
    stream->level_buf = deflater->tables;
    stream->level_buf_size = sizeof deflater->tables;
    stream->flush = SYNC_FLUSH; /* ends on a byte, with the stream left open */
    stream->next_in = deflater->filtered;
    stream->next_out = out;
    stream->avail_out = (uint32_t)room;
    for (size_t end = size < LEAD_IN ? size : LEAD_IN; stream->total_in < size; end = size) {
        stream->avail_in = (uint32_t)end - stream->total_in;
        if (isal_deflate(stream) != COMP_OK || stream->avail_out == 0)
            return false;
    }
    return true;
}

static bool png_encode(const Picture *picture, Region region, Buffer *scratch, Buffer *band)
{
    size_t size = (picture_row_size(picture) + 1) * (size_t)region.height;
    size_t room = size + size / 8 + 1024; /* more than stored blocks take */
    if (!buffer_reserve(scratch, sizeof(Deflater) + size + room))
        return false;
    Deflater *deflater = (Deflater *)scratch->data;
    uint8_t *deflated = deflater->filtered + size;
    filter_rows(picture, region, deflater->filtered);
    if (!deflate_filtered(deflater, size, deflated, room))
        return false;
    size_t length = deflater->stream.total_out;
    BandEnd end = {isal_adler32(1, deflater->filtered, size), (uint32_t)size};
    return buffer_reserve(band, length + sizeof end) && buffer_append(band, deflated, length) &&
           buffer_append(band, &end, sizeof end);
}

static void on_write(png_structp png, png_bytep data, size_t size)
{
    buffer_append(png_get_io_ptr(png), data, size);
}

static void on_error(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void write_data(png_structp png, const void *data, size_t size)
{
    png_write_chunk(png, (png_const_bytep) "IDAT", data, size);
}

/* No gamma chunk: a viewer then shows the stored values, which are what a hand calculation gives.
 */
static void write_chunks(png_structp png, png_infop info, const Picture *picture,
                         const Buffer *bands, size_t count)
{
    png_set_IHDR(png, info, (png_uint_32)picture->width, (png_uint_32)picture->height,
                 8 * picture->layout.bytes,
                 picture->layout.channels == 4 ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB,
                 PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_BASE, PNG_FILTER_TYPE_BASE);
    png_write_info(png, info);
    write_data(png, (uint8_t[]){0x78, 0x01}, 2); /* zlib's header */
    uLong adler = 1;
    for (size_t i = 0; i < count; i++) {
        BandEnd end;
        if (bands[i].size < sizeof end)
            png_error(png, "not a band");
        memcpy(&end, bands[i].data + bands[i].size - sizeof end, sizeof end);
        adler = adler32_combine(adler, end.adler, end.size);
        write_data(png, bands[i].data, bands[i].size - sizeof end);
    }
    uint8_t last[6] = {0x03, 0x00}; /* an empty final block, then the checksum */
    png_save_uint_32(last + 2, (png_uint_32)adler);
    write_data(png, last, sizeof last);
    png_write_chunk(png, (png_const_bytep) "IEND", NULL, 0);
}

static bool try_to_write(png_structp png, png_infop info, const Picture *picture,
                         const Buffer *bands, size_t count)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    write_chunks(png, info, picture, bands, count);
    return true;
}

static bool png_join(const Picture *picture, const Buffer *bands, size_t count, Buffer *file)
{
    size_t size = 128;
    for (size_t i = 0; i < count; i++)
        size += bands[i].size + 4;
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, file, on_write, NULL);
    bool ok = info && buffer_reserve(file, size) && try_to_write(png, info, picture, bands, count);
    png_destroy_write_struct(&png, &info);
    return ok && !file->failed;
}

const BandFormat png_bands = {png_encode, png_join};

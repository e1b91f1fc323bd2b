/* Compressing a PNG can cost more than tracing it, so each band is filtered and deflated by the
 * thread that traced it. A band is a run of whole deflate blocks, then a BandEnd. Laid end to end
 * the runs are one zlib stream, whose checksum is combined from theirs. */
#include <endian.h>
#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <png.h>
#include <string.h>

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

#ifdef __x86_64__
__attribute__((target("avx"))) static void clear_upper_halves(void)
{
    __builtin_ia32_vzeroupper();
}
#endif

/* ISA-L returns with the upper halves of the AVX registers in use. Until they are cleared, the
 * thread's SSE code, which is all but the wider kernels, can take over twice as long. */
static void tidy_after_isal(void)
{
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx"))
        clear_upper_halves();
#endif
}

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
    tidy_after_isal();
    return buffer_reserve(band, length + sizeof end) && buffer_append(band, deflated, length) &&
           buffer_append(band, &end, sizeof end);
}

static void write_chunk(Buffer *file, const char type[4], const void *data, size_t size)
{
    uint32_t crc = crc32_gzip_refl(crc32_gzip_refl(0, (const uint8_t *)type, 4), data, size);
    tidy_after_isal();
    buffer_append(file, &(uint32_t){htobe32((uint32_t)size)}, 4);
    buffer_append(file, type, 4);
    buffer_append(file, data, size);
    buffer_append(file, &(uint32_t){htobe32(crc)}, 4);
}

/* No gamma chunk: a viewer then shows the stored values, as a hand calculation gives them. */
static void write_start(const Picture *picture, Buffer *file)
{
    struct __attribute__((packed)) {
        uint32_t width, height;
        uint8_t bits, color_type, compression, filter, interlace;
    } header = {htobe32((uint32_t)picture->width), htobe32((uint32_t)picture->height),
                (uint8_t)(8 * picture->layout.bytes),
                .color_type =
                    picture->layout.channels == 4 ? PNG_COLOR_TYPE_RGBA : PNG_COLOR_TYPE_RGB};
    buffer_append(file, "\x89PNG\r\n\x1A\n", 8);
    write_chunk(file, "IHDR", &header, sizeof header);
    write_chunk(file, "IDAT", "\x78\x01", 2); /* zlib's header */
}

static void write_end(uint32_t adler, Buffer *file)
{
    uint8_t last[6] = {0x03, 0x00}; /* an empty final block, then the checksum */
    memcpy(last + 2, &(uint32_t){htobe32(adler)}, 4);
    write_chunk(file, "IDAT", last, sizeof last);
    write_chunk(file, "IEND", "", 0);
}

/* Adler-32 is two sums: A is 1 plus the bytes, and B adds up A after each byte (RFC 1950). Bytes
 * that follow others start from their A, not from 1. */
static uint32_t adler_after(uint32_t before, BandEnd band)
{
    enum { MODULUS = 65521 };
    uint64_t head_start = (before & 0xFFFF) + MODULUS - 1;
    uint64_t a = (band.adler & 0xFFFF) + head_start;
    uint64_t b = (before >> 16) + (band.adler >> 16) + head_start * band.size;
    return (uint32_t)(b % MODULUS << 16 | a % MODULUS);
}

static bool png_join(Joint *joint, Bytes band, Buffer *file)
{
    BandEnd end;
    if (band.size < sizeof end)
        return false;
    memcpy(&end, band.data + band.size - sizeof end, sizeof end);
    if (joint->joined == 0)
        write_start(&joint->picture, file);
    write_chunk(file, "IDAT", band.data, band.size - sizeof end);
    joint->checksum = joint->joined ? adler_after(joint->checksum, end) : end.adler;
    if (joint->joined + 1 == joint->count)
        write_end(joint->checksum, file);
    return !file->failed;
}

const BandFormat png_bands = {png_encode, png_join, .is_bottom_first = false};

/* Windows bitmaps: 1 to 32 bits, palettes, channel masks, run lengths, either row order. */
#include <string.h>

#include "renderer/image/readers.h"

enum {
    FILE_HEADER = 14,
    CORE_HEADER = 12,
    INFO_HEADER = 40,
    ALPHA_HEADER = 56,
    PROFILE_HEADER = 124
};
enum { PLAIN, RUNS_8, RUNS_4, MASKS, MASKS_WITH_ALPHA = 6 };

typedef struct {
    Bytes file;
    size_t header_size, offset, bits;
    uint32_t compression, masks[4];
    bool top_down;
    uint8_t palette[256][4];
    Image *image;
    Error *error;
} BmpReader;

/* Zero past the end of the file. */
static uint32_t field(const BmpReader *r, size_t offset, size_t size)
{
    return offset + size <= r->file.size ? little_endian(r->file.data + offset, size) : 0;
}

static void read_colors(BmpReader *r)
{
    static const uint32_t masks_16[4] = {0x7C00, 0x3E0, 0x1F},
                          masks_24[4] = {0xFF0000, 0xFF00, 0xFF};
    memcpy(r->masks, r->bits == 16 ? masks_16 : masks_24, sizeof r->masks);
    size_t given = r->compression == MASKS_WITH_ALPHA ? 4
                   : r->compression == MASKS          ? 3 + (r->header_size >= ALPHA_HEADER)
                                                      : 0;
    for (size_t i = 0; i < given; i++)
        r->masks[i] = field(r, FILE_HEADER + INFO_HEADER + 4 * i, 4);
    size_t entry_size = r->header_size == CORE_HEADER ? 3 : 4;
    for (size_t i = 0; i < COUNT_OF(r->palette); i++) {
        uint32_t color = field(r, FILE_HEADER + r->header_size + entry_size * i, 3);
        uint8_t entry[4] = {(uint8_t)(color >> 16), (uint8_t)(color >> 8), (uint8_t)color, 255};
        memcpy(r->palette[i], entry, sizeof entry);
    }
}

static bool is_supported(const BmpReader *r)
{
    if (r->compression == RUNS_8 || r->compression == RUNS_4)
        return r->bits == (r->compression == RUNS_8 ? 8 : 4);
    if (r->compression == MASKS || r->compression == MASKS_WITH_ALPHA)
        return r->bits == 16 || r->bits == 24 || r->bits == 32;
    return r->compression == PLAIN && r->bits > 0 && r->bits <= 32 &&
           (r->bits % 8 == 0 || 8 % r->bits == 0);
}

static bool read_header(BmpReader *r, const Limits *limits)
{
    r->offset = field(r, 10, 4);
    r->header_size = field(r, FILE_HEADER, 4);
    if (r->file.size < FILE_HEADER + CORE_HEADER || r->file.size < FILE_HEADER + r->header_size)
        return image_cut_short(r->image, 0, r->error);
    bool core = r->header_size == CORE_HEADER;
    int64_t width = core ? (int32_t)field(r, 18, 2) : (int32_t)field(r, 18, 4);
    int64_t height = core ? (int32_t)field(r, 20, 2) : (int32_t)field(r, 22, 4);
    r->bits = field(r, core ? 24 : 28, 2);
    r->compression = r->header_size >= INFO_HEADER ? field(r, 30, 4) : PLAIN;
    r->top_down = height < 0;
    if (!is_supported(r))
        return error_set(r->error, ERROR_INVALID,
                         "cannot read a BMP of %zu bits with compression %u; write 24 plain bits",
                         r->bits, r->compression);
    if (r->offset < FILE_HEADER + r->header_size)
        return error_set(r->error, ERROR_INVALID,
                         "the BMP header puts the pixels at byte %zu, inside itself", r->offset);
    read_colors(r);
    return image_allocate(r->image, width, r->top_down ? -height : height, limits, r->error);
}

static uint8_t *stored_row(const BmpReader *r, size_t row)
{
    return image_row(r->image, r->top_down ? row : (size_t)r->image->height - 1 - row);
}

/* Indices of fewer than 8 bits fill each byte from the top. */
static const uint8_t *palette_color(const BmpReader *r, const uint8_t *indices, size_t x)
{
    size_t bit = x * r->bits;
    return r->palette[indices[bit / 8] >> (8 - r->bits - bit % 8) & ((1u << r->bits) - 1)];
}

static void unpack(const BmpReader *r, uint32_t value, uint8_t pixel[4])
{
    for (int channel = 0; channel < 4; channel++) {
        uint32_t mask = r->masks[channel];
        int shift = mask ? __builtin_ctz(mask) : 0;
        pixel[channel] = mask           ? image_byte((value & mask) >> shift, mask >> shift)
                         : channel == 3 ? 255
                                        : 0;
    }
}

/* A colour profile may follow the pixels, and some editors add two zeros. */
static void check_surplus(const BmpReader *r, Bytes data, size_t needed)
{
    size_t profile = r->header_size >= PROFILE_HEADER ? field(r, FILE_HEADER + 116, 4) : 0;
    if (data.size <= needed + profile)
        return;
    Bytes rest = {data.data + needed, data.size - needed};
    bool is_padding = rest.size == 2 && little_endian(rest.data, 2) == 0;
    if (!is_padding && (!image_is_message(rest) || rest.size >= needed / (size_t)r->image->height))
        image_note_surplus(r->image, data.size, needed, data);
}

static bool read_rows(const BmpReader *r)
{
    size_t width = (size_t)r->image->width, height = (size_t)r->image->height;
    size_t used = (width * r->bits + 7) / 8, stride = (used + 3) / 4 * 4;
    size_t size = r->offset < r->file.size ? r->file.size - r->offset : 0;
    bool complete = size >= stride * (height - 1) + used;
    if (!complete && size == used * height)
        return error_set(r->error, ERROR_INVALID,
                         "the BMP's rows lack their padding; each must fill a multiple of 4 bytes");
    if (!complete)
        return image_cut_short(r->image, size / stride, r->error);
    check_surplus(r, (Bytes){r->file.data + r->offset, size}, stride * height);
    for (size_t y = 0; y < height; y++) {
        const uint8_t *in = r->file.data + r->offset + y * stride;
        uint8_t *out = stored_row(r, y);
        for (size_t x = 0; x < width; x++, out += 4) {
            if (r->bits <= 8)
                memcpy(out, palette_color(r, in, x), 4);
            else
                unpack(r, little_endian(in + x * (r->bits / 8), r->bits / 8), out);
        }
    }
    return true;
}

/* Pixels past the end of the row are dropped. A repeat goes round the indices of one byte. */
static void put_run(const BmpReader *r, size_t x, size_t y, const uint8_t *indices, size_t count,
                    bool repeat)
{
    for (size_t i = 0; i < count && x + i < (size_t)r->image->width; i++)
        memcpy(stored_row(r, y) + 4 * (x + i),
               palette_color(r, indices, repeat ? i % (8 / r->bits) : i), 4);
}

static bool read_runs(const BmpReader *r)
{
    enum { END_OF_ROW, END_OF_IMAGE, MOVE };
    for (size_t at = r->offset, x = 0, y = 0; y < (size_t)r->image->height;) {
        size_t count = field(r, at, 1), code = field(r, at + 1, 1);
        size_t extra = count > 0 || code < MOVE ? 0
                       : code == MOVE           ? 2
                                                : (code * r->bits + 15) / 16 * 2;
        if (at + 2 + extra > r->file.size)
            return image_cut_short(r->image, y, r->error);
        const uint8_t *data = r->file.data + at + 2;
        at += 2 + extra;
        if (count > 0 || code > MOVE) {
            put_run(r, x, y, count > 0 ? data - 1 : data, count > 0 ? count : code, count > 0);
            x += count > 0 ? count : code;
        } else if (code == END_OF_IMAGE) {
            break;
        } else {
            x = code == MOVE ? x + data[0] : 0;
            y += code == MOVE ? data[1] : 1;
        }
    }
    return true;
}

bool image_read_bmp(Bytes file, const Limits *limits, Image *image, Error *error)
{
    BmpReader r = {.file = file, .image = image, .error = error};
    if (!read_header(&r, limits))
        return false;
    return r.compression == RUNS_8 || r.compression == RUNS_4 ? read_runs(&r) : read_rows(&r);
}

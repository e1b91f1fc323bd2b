/* Truevision TGA: colour, grey or palette, plain or in runs, from any corner. */
#include <string.h>

#include "renderer/image/readers.h"

enum { HEADER_SIZE = 18 };
enum { PALETTE = 1, COLOR = 2, GREY = 3, IN_RUNS = 8 };
enum { ALPHA_BITS = 0x0F, FROM_RIGHT = 0x10, FROM_TOP = 0x20 };

typedef struct {
    size_t id_size, has_palette, kind, in_runs;
    size_t first_entry, entry_count, entry_size; /* sizes are in bytes */
    size_t width, height, pixel_size, flags;
} TgaHeader;

static TgaHeader header_of(const uint8_t *h)
{
    return (TgaHeader){.id_size = h[0],
                       .has_palette = h[1],
                       .kind = h[2] & ~(unsigned)IN_RUNS,
                       .in_runs = h[2] & IN_RUNS,
                       .first_entry = little_endian(h + 3, 2),
                       .entry_count = h[1] ? little_endian(h + 5, 2) : 0,
                       .entry_size = (h[7] + 1u) / 8,
                       .width = little_endian(h + 12, 2),
                       .height = little_endian(h + 14, 2),
                       .pixel_size = h[16] % 8 == 0 || h[16] == 15 ? (h[16] + 1u) / 8 : 0,
                       .flags = h[17]};
}

bool image_is_tga(Bytes file)
{
    if (file.size < HEADER_SIZE)
        return false;
    TgaHeader h = header_of(file.data);
    if (h.has_palette > 1 || h.width == 0 || h.height == 0)
        return false;
    if (h.kind == COLOR)
        return h.pixel_size >= 2 && h.pixel_size <= 4;
    bool usable_palette = h.has_palette && h.entry_size >= 2 && h.entry_size <= 4;
    return (h.kind == GREY || (h.kind == PALETTE && usable_palette)) && h.pixel_size >= 1 &&
           h.pixel_size <= 2;
}

static void unpack_color(const uint8_t *in, size_t size, uint8_t out[4])
{
    for (int channel = 0; channel < 3; channel++)
        out[channel] = size == 2 ? image_byte(little_endian(in, 2) >> 5 * (2 - channel) & 31, 31)
                                 : in[2 - channel];
    out[3] = size == 4 ? in[3] : 255;
}

/* False for an index that the palette lacks. */
static bool unpack(const TgaHeader *h, const uint8_t *palette, const uint8_t *in, uint8_t out[4])
{
    if (h->kind == COLOR) {
        unpack_color(in, h->pixel_size, out);
    } else if (h->kind == GREY) {
        memset(out, in[0], 3);
        out[3] = h->pixel_size == 2 ? in[1] : 255;
    } else {
        size_t index = little_endian(in, h->pixel_size) - h->first_entry;
        if (index >= h->entry_count)
            return false;
        unpack_color(palette + index * h->entry_size, h->entry_size, out);
    }
    return true;
}

static uint8_t *stored_pixel(const TgaHeader *h, const Image *image, size_t index)
{
    size_t x = index % h->width, y = index / h->width;
    return image_row(image, h->flags & FROM_TOP ? y : h->height - 1 - y) +
           4 * (h->flags & FROM_RIGHT ? h->width - 1 - x : x);
}

/* A newer TGA file may have more after its pixels, and then says so in its last bytes. */
static void check_surplus(Bytes file, size_t first, size_t end, Image *image)
{
    static const char footer[] = "TRUEVISION-XFILE.";
    Bytes rest = {file.data + end, file.size - end};
    if ((image_is_message(rest) && rest.size < (end - first) / (size_t)image->height + 1) ||
        (rest.size >= sizeof footer &&
         memcmp(file.data + file.size - sizeof footer, footer, sizeof footer) == 0))
        return;
    image_note_surplus(image, file.size - first, end - first,
                       (Bytes){file.data + first, file.size - first});
}

/* Unless the header gives alpha some bits, a fourth byte that is 0 everywhere is only padding. */
static void drop_padding(Image *image)
{
    size_t size = 4 * (size_t)image->width * (size_t)image->height;
    for (size_t i = 3; i < size; i += 4)
        if (image->pixels[i] != 0)
            return;
    for (size_t i = 3; i < size; i += 4)
        image->pixels[i] = 255;
}

bool image_read_tga(Bytes file, const Limits *limits, Image *image, Error *error)
{
    TgaHeader h = header_of(file.data);
    if (!image_allocate(image, (int64_t)h.width, (int64_t)h.height, limits, error))
        return false;
    size_t palette = HEADER_SIZE + h.id_size, at = palette + h.entry_count * h.entry_size;
    size_t left = h.in_runs ? 0 : SIZE_MAX; /* in this packet; a plain file is one long packet */
    size_t first = at;
    bool repeat = false;
    for (size_t i = 0; i < h.width * h.height; i++) {
        if (left == 0 && at < file.size) {
            repeat = file.data[at] & 0x80;
            left = (file.data[at++] & 0x7Fu) + 1;
        }
        if (at + h.pixel_size > file.size)
            return image_cut_short(image, i / h.width, error);
        if (!unpack(&h, file.data + palette, file.data + at, stored_pixel(&h, image, i)))
            return error_set(error, ERROR_INVALID, "the TGA file uses a colour its palette lacks");
        if (--left == 0 || !repeat)
            at += h.pixel_size;
    }
    check_surplus(file, first, at, image);
    if (!(h.flags & ALPHA_BITS))
        drop_padding(image);
    return true;
}

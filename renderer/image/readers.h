/* One reader for each kind of image file. On failure the caller frees the image. */
#pragma once

#include "renderer/image/image.h"

bool image_read_png(Bytes file, const Limits *limits, Image *image, Error *error);
bool image_read_jpeg(Bytes file, const Limits *limits, Image *image, Error *error);
bool image_read_ppm(Bytes file, const Limits *limits, Image *image, Error *error);
bool image_read_bmp(Bytes file, const Limits *limits, Image *image, Error *error);
bool image_read_tga(Bytes file, const Limits *limits, Image *image, Error *error);

/* PPM has a signature only after decoding, and TGA has none. */
bool image_is_ppm(Bytes file);
bool image_is_tga(Bytes file);

/* Checks a header's size against the limits, and gives the image that many pixels of zeros. */
bool image_allocate(Image *image, int64_t width, int64_t height, const Limits *limits,
                    Error *error);
/* Reports that the data ends after so many whole rows, and gives false. */
bool image_cut_short(const Image *image, size_t rows, Error *error);

/* slips.c */
#define IMAGE_TEXT_MODE                                                                    \
    "written in text mode, which turned every byte 10 into 13 10; open it with \"wb\" or " \
    "std::ios::binary"
#define IMAGE_REENCODED \
    "re-encoded as text, as PowerShell's > does; have the program write the file itself"

/* Sets the image's flaw for more data than its header promises. `data` is that data, if it is
 * counted in bytes; otherwise it is empty. */
void image_note_surplus(Image *image, size_t found, size_t needed, Bytes data);
/* Whether the bytes are plain text, such as "Done." after an image. */
bool image_is_message(Bytes bytes);
/* Reports a file of no known format, and gives false. */
bool image_refuse_unknown(Bytes file, Error *error);

static inline uint8_t *image_row(const Image *image, size_t y)
{
    return image->pixels + 4 * y * (size_t)image->width;
}

/* The byte nearest to value/most. */
static inline uint8_t image_byte(uint32_t value, uint32_t most)
{
    return (uint8_t)(most == 255 ? value : ((uint64_t)value * 255 + most / 2) / most);
}

/* An unsigned number of up to four bytes. */
static inline uint32_t little_endian(const uint8_t *bytes, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++)
        value |= (uint32_t)bytes[i] << 8 * i;
    return value;
}

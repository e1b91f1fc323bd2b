/* Image files made of bands of rows, each encoded on its own and then joined in order. */
#pragma once

#include "renderer/base/bytes.h"
#include "renderer/image/layout.h"

typedef struct {
    int width, height;
    Layout layout;
} Picture;

/* The most bytes that any format adds to a file, and to each band in it. */
enum { FILE_FRAMING = 128, BAND_FRAMING = 4 };

/* How far a file has got. Starts as zero, but for its picture and its count. */
typedef struct {
    Picture picture;
    size_t count, joined; /* of bands */
    uint32_t checksum;
} Joint;

typedef struct {
    /* `scratch` is kept by the caller from band to band. Both give false if memory runs out. */
    bool (*encode)(const Picture *picture, Region region, Buffer *scratch, Buffer *band);
    /* Appends the file's next band, with whatever goes before the first or after the last. The
     * caller then counts it as joined. */
    bool (*join)(Joint *joint, Bytes band, Buffer *file);
    bool is_bottom_first;
} BandFormat;

extern const BandFormat png_bands, pfm_bands, pixel_bands;

static inline size_t picture_row_size(const Picture *picture)
{
    return (size_t)picture->width * layout_pixel_size(picture->layout);
}

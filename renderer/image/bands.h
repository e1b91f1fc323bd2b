/* Image files made of bands of rows, each encoded on its own and joined at the end. */
#pragma once

#include "renderer/base/bytes.h"
#include "renderer/image/layout.h"

typedef struct {
    int width, height;
    Layout layout;
} Picture;

typedef struct {
    /* `scratch` is kept by the caller from band to band. Both give false if memory runs out. */
    bool (*encode)(const Picture *picture, Region region, Buffer *scratch, Buffer *band);
    bool (*join)(const Picture *picture, const Buffer *bands, size_t count, Buffer *file);
} BandFormat;

extern const BandFormat png_bands, pfm_bands, pixel_bands;

static inline size_t picture_row_size(const Picture *picture)
{
    return (size_t)picture->width * layout_pixel_size(picture->layout);
}

/* The formats that store rows as they are: bare pixels, and PFM. */
#include "renderer/image/bands.h"

static bool encode_rows(const Picture *picture, Region region, bool bottom_first, Buffer *band)
{
    buffer_reserve(band, picture_row_size(picture) * (size_t)region.height);
    for (int i = 0; i < region.height; i++)
        buffer_append(band,
                      region.rows + (bottom_first ? region.height - 1 - i : i) * region.stride,
                      picture_row_size(picture));
    return !band->failed;
}

static bool join_rows(const Picture *picture, const Buffer *bands, size_t count, bool bottom_first,
                      Buffer *file)
{
    buffer_reserve(file, picture_row_size(picture) * (size_t)picture->height);
    for (size_t i = 0; i < count; i++) {
        const Buffer *band = &bands[bottom_first ? count - 1 - i : i];
        buffer_append(file, band->data, band->size);
    }
    return !file->failed;
}

static bool pixels_encode(const Picture *picture, Region region, Buffer *scratch, Buffer *band)
{
    (void)scratch;
    return encode_rows(picture, region, false, band);
}

static bool pixels_join(const Picture *picture, const Buffer *bands, size_t count, Buffer *file)
{
    return join_rows(picture, bands, count, false, file);
}

const BandFormat pixel_bands = {pixels_encode, pixels_join};

static bool pfm_encode(const Picture *picture, Region region, Buffer *scratch, Buffer *band)
{
    (void)scratch;
    return encode_rows(picture, region, true, band);
}

/* A negative scale means little-endian. */
static bool pfm_join(const Picture *picture, const Buffer *bands, size_t count, Buffer *file)
{
    buffer_printf(file, "PF\n%d %d\n-1.0\n", picture->width, picture->height);
    return join_rows(picture, bands, count, true, file);
}

const BandFormat pfm_bands = {pfm_encode, pfm_join};

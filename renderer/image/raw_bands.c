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

static bool pixels_encode(const Picture *picture, Region region, Buffer *scratch, Buffer *band)
{
    (void)scratch;
    return encode_rows(picture, region, false, band);
}

static bool pixels_join(Joint *joint, Bytes band, Buffer *file)
{
    (void)joint;
    return buffer_append(file, band.data, band.size);
}

const BandFormat pixel_bands = {pixels_encode, pixels_join, .is_bottom_first = false};

static bool pfm_encode(const Picture *picture, Region region, Buffer *scratch, Buffer *band)
{
    (void)scratch;
    return encode_rows(picture, region, true, band);
}

/* A negative scale means little-endian. */
static bool pfm_join(Joint *joint, Bytes band, Buffer *file)
{
    if (joint->joined == 0)
        buffer_printf(file, "PF\n%d %d\n-1.0\n", joint->picture.width, joint->picture.height);
    return pixels_join(joint, band, file);
}

const BandFormat pfm_bands = {pfm_encode, pfm_join, .is_bottom_first = true};

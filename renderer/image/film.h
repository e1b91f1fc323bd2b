/* From samples of light to stored pixels: average, exposure, tone map, encoding, rounding. */
#pragma once

#include "renderer/base/vec3.h"
#include "renderer/image/layout.h"
#include "renderer/scene/types.h"

/* A running mean, which neither overflows nor drifts. Each channel counts its own samples, since
 * one that is not finite is left out. */
typedef struct {
    Color mean, count;
    Lanes hits;
} Exposure;

/* Until a sample counts, the mean is the latest one: light that overflowed still shows white. */
INLINE void channel_add(Lanes *mean, Lanes *count, Mask wanted, Lanes sample)
{
    Mask counts = wanted & lanes_are_finite(sample), is_first = ~lanes_positive(*count);
    *count += lanes_mask(counts, lanes_of(1));
    *mean = lanes_select(is_first, sample, *mean + lanes_mask(counts, (sample - *mean) / *count));
}

/* With transparency, misses count in alpha alone, or the background would fringe every edge. */
INLINE void exposure_add(Exposure *e, Color sample, Mask hit, bool is_transparent)
{
    Mask wanted = hit | mask_of(!is_transparent);
    channel_add(&e->mean.x, &e->count.x, wanted, sample.x);
    channel_add(&e->mean.y, &e->count.y, wanted, sample.y);
    channel_add(&e->mean.z, &e->count.z, wanted, sample.z);
    e->hits += lanes_mask(hit, lanes_of(1));
}

/* What is done to a mean on its way into the file. */
typedef struct {
    Layout layout;
    float exposure;
    Tonemap tonemap;
    Encoding encoding;
} Film;

/* Data is stored as it is, except that an albedo is encoded, being a colour. */
INLINE Film film_of(const Scene *scene, Layout layout)
{
    const ImageSettings *image = &scene->image;
    Pass pass = scene->render.pass;
    if (pass_is_data(pass))
        return (Film){layout, 1, TONEMAP_CLAMP,
                      pass == PASS_ALBEDO ? image->encoding : ENCODING_LINEAR};
    return (Film){layout, (float)image->exposure, image->tonemap, image->encoding};
}

/* ACES is Narkowicz's fit of its curve. */
INLINE Lanes tonemap_apply(Tonemap tonemap, Lanes v)
{
    if (tonemap == TONEMAP_CLAMP)
        return v;
    v = lanes_min(v, lanes_of(1e15f));
    if (tonemap == TONEMAP_REINHARD)
        return v / (1 + v);
    return v * (2.51f * v + 0.03f) / (v * (2.43f * v + 0.59f) + 0.14f);
}

INLINE Lanes encoding_apply(Encoding encoding, Lanes v)
{
    if (encoding == ENCODING_LINEAR)
        return v;
    if (encoding != ENCODING_SRGB)
        return lanes_pow(v, lanes_of(float_of(1 / encoding)));
    return lanes_select(lanes_at_most(v, lanes_of(0.0031308f)), 12.92f * v,
                        1.055f * lanes_pow(v, lanes_of(1 / 2.4f)) - 0.055f);
}

/* floor(most·v + 0.5) */
INLINE Words film_round(const Film *film, Lanes v)
{
    uint32_t most = film->layout.bytes == 1 ? 255 : 65535;
    v = lanes_clamp(v, 0, FAULTY && film->layout.wraps ? 256 : 1);
    return (Words)ints_from_lanes(v * (float)most + 0.5f) & most;
}

/* A channel as the file holds it: a whole number, or a float's bits. */
INLINE Words film_develop(const Film *film, Lanes mean)
{
    Lanes v = lanes_clamp(mean * film->exposure, 0, FLT_MAX);
    if (film->layout.bytes == 4)
        return (Words)v;
    return film_round(film, encoding_apply(film->encoding, tonemap_apply(film->tonemap, v)));
}

INLINE void store_channel(uint8_t *out, int bytes, uint32_t value)
{
    if (bytes == 4) {
        memcpy(out, &value, sizeof value);
        return;
    }
    out[0] = (uint8_t)(value >> 8 * (bytes - 1));
    out[bytes - 1] = (uint8_t)value;
}

/* The usual case. Bytes are little-endian on every processor that Candela builds for. */
INLINE void store_bytes(Words rgba, int channels, uint8_t *out, size_t stride)
{
    size_t row = (size_t)BLOCK_SIDE * sizeof(uint32_t);
    Words packed = channels == 4 ? rgba : words_drop_top_bytes(rgba);
#pragma GCC unroll 4
    for (size_t at = 0; at < sizeof packed; at += row, out += stride) {
        memcpy(out, (const char *)&packed + at, 3 * row / 4);
        if (channels == 4)
            memcpy(out + 3 * row / 4, (const char *)&packed + at + 3 * row / 4, row / 4);
    }
}

/* The lanes are rows of BLOCK_SIDE pixels; `out` is the first of them. */
INLINE void film_store(const Film *film, Color mean, Lanes coverage, uint8_t *out, size_t stride)
{
    Layout layout = film->layout;
    Words c[4] = {film_develop(film, mean.x), film_develop(film, mean.y),
                  film_develop(film, mean.z)};
    if (layout.channels == 4)
        c[3] = film_round(film, layout.has_alpha ? coverage : lanes_of(1));
    if (layout.bytes == 1) {
        store_bytes(c[0] | c[1] << 8 | c[2] << 16 | c[3] << 24, layout.channels, out, stride);
        return;
    }
    for (int lane = 0; lane < LANE_COUNT; lane++) {
        uint8_t *pixel =
            out + lane / BLOCK_SIDE * stride + lane % BLOCK_SIDE * layout_pixel_size(layout);
        for (int i = 0; i < layout.channels; i++)
            store_channel(pixel + i * layout.bytes, layout.bytes, c[i][lane]);
    }
}

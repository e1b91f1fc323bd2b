/* How pixels lie in the rows that the kernel fills. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    int channels;   /* 3, or 4 with alpha */
    int bytes;      /* of a channel: 1, 2 (big-endian) or 4 (a linear float) */
    bool has_alpha; /* if not, a fourth channel is opaque */
    bool wraps;     /* a deliberate fault: values above the largest wrap around */
} Layout;

/* Pixels are traced in squares of this side. */
enum { BLOCK_SIDE = 4 };

/* A part of the image. Its memory is padded to whole blocks both ways. */
typedef struct {
    int x, y, width, height;
    uint8_t *rows;
    size_t stride;
} Region;

static inline int blocks_across(int pixels)
{
    return (pixels + BLOCK_SIDE - 1) / BLOCK_SIDE;
}

static inline size_t layout_pixel_size(Layout layout)
{
    return (size_t)layout.channels * (size_t)layout.bytes;
}

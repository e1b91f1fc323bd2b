/* What the mistakes of STAGE_FILE do to an image after it is rendered. */
#pragma once

#include "server/grading/compare.h"

/* A stored level stands for a small range of light, so a curve takes it to a range of levels. */
typedef struct {
    bool is_any, flip_x, flip_y;
    int source[3];             /* the channel that each channel comes from */
    const uint8_t *low, *high; /* 256 levels each, or NULL for no curve */
} Distortion;

Distortion distortion_none(void);
void distortion_add(Distortion *distortion, Mistake mistake);

/* The place in the rendered image that the distortion brings to `spot`. */
static inline Spot distortion_source(const Distortion *d, const Image *size, Spot spot)
{
    return (Spot){d->flip_x ? size->width - 1 - spot.x : spot.x,
                  d->flip_y ? size->height - 1 - spot.y : spot.y};
}

/* Of the colours that `rendered` may become, the one nearest to `found`. Gives the width of the
 * widest channel's range. */
static inline int distortion_settle(const Distortion *d, const uint8_t *rendered,
                                    const uint8_t *found, uint8_t *out)
{
    int widest = 0;
    for (int channel = 0; channel < 3; channel++) {
        uint8_t level = rendered[d->source[channel]];
        uint8_t low = d->low ? d->low[level] : level, high = d->high ? d->high[level] : level;
        out[channel] = found[channel] < low ? low : found[channel] > high ? high : found[channel];
        widest = high - low > widest ? high - low : widest;
    }
    out[3] = rendered[3];
    return widest;
}

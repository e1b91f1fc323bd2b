#include "server/grading/marks.h"

#include <string.h>

/* Four pixels; or one, in the first four bytes. One instruction then compares every channel. */
typedef uint8_t Channels __attribute__((vector_size(16)));
typedef uint32_t Quad __attribute__((vector_size(16)));

static inline Channels least_of(Channels a, Channels b)
{
    for (size_t c = 0; c < sizeof a; c++)
        a[c] = b[c] < a[c] ? b[c] : a[c];
    return a;
}

static inline Channels most_of(Channels a, Channels b)
{
    for (size_t c = 0; c < sizeof a; c++)
        a[c] = b[c] > a[c] ? b[c] : a[c];
    return a;
}

/* Not 0 for each pixel that lies more than the tolerance outside the range. */
static inline Quad outside(Channels found, Channels least, Channels most, uint8_t tolerance)
{
    Channels off = (most_of(found, most) - most) | (least - least_of(found, least));
    return (Quad)(off > tolerance);
}

static inline Channels channels_at(const Image *image, int x, int y)
{
    uint32_t word;
    memcpy(&word, pixel_at(image, x, y), sizeof word);
    return (Channels)(Quad){word};
}

static inline bool is_among_neighbours(const Image *expected, Channels found, int x, int y,
                                       uint8_t tolerance)
{
    int columns[3] = {x - (x > 0), x, x + (x + 1 < expected->width)};
    int rows[3] = {y - (y > 0), y, y + (y + 1 < expected->height)};
    Channels least = channels_at(expected, x, y), most = least;
#pragma GCC unroll 9
    for (int i = 0; i < 9; i++) {
        Channels neighbour = channels_at(expected, columns[i % 3], rows[i / 3]);
        least = least_of(least, neighbour);
        most = most_of(most, neighbour);
    }
    return !outside(found, least, most, tolerance)[0];
}

/* Of the next four pixels of a row, or as many as are left. */
static inline Channels four_at(const Image *image, int x, int y)
{
    Channels four = {0};
    if (x + 4 <= image->width)
        memcpy(&four, pixel_at(image, x, y), sizeof four);
    else
        memcpy(&four, pixel_at(image, x, y), 4 * (size_t)(image->width - x));
    return four;
}

bool marks_make(const Image *found, const Image *expected, const CompareOptions *options,
                const Runner *runner, uint8_t *marks, Tally *tally, Error *error)
{
    uint8_t tolerance = (uint8_t)options->tolerance;
    *tally = (Tally){0};
    for (int y = 0; y < found->height; y++) {
        if (!runner_keep_going(runner))
            return error_stopped(error);
        Quad is_off = {0};
        for (int x = 0; x < found->width; x++, marks++) {
            if (x % 4 == 0)
                is_off = outside(four_at(found, x, y), four_at(expected, x, y),
                                 four_at(expected, x, y), tolerance);
            if (*marks == MARK_IGNORED)
                continue;
            *marks = MARK_RIGHT;
            if (!is_off[x % 4])
                continue;
            bool is_forgiven =
                options->forgive_edges &&
                is_among_neighbours(expected, channels_at(found, x, y), x, y, tolerance);
            *marks = is_forgiven ? MARK_FORGIVEN : MARK_BAD;
            tally->forgiven += is_forgiven;
            tally->bad += !is_forgiven;
        }
    }
    return true;
}

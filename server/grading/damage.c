#include "server/grading/damage.h"

#include "server/grading/sample.h"

typedef enum { AS_PROMISED, ONE_MORE, ONE_FEWER, PADDED, UNPADDED, BY_COLUMNS } Rows;

typedef struct {
    int written, read; /* bytes in a pixel */
    Rows rows;
    const char *message;
} Layout;

#define EVERY_ROW "; every row must have exactly as many pixels as the header's width."

static const Layout layouts[] = {
    {4, 3, AS_PROMISED,
     "Your file holds four bytes for each pixel, and its header promises three; leave out alpha, "
     "or tell the image writer that there are four channels."},
    {3, 4, AS_PROMISED,
     "Your file holds three bytes for each pixel, and its header promises four; tell the image "
     "writer that there are three channels."},
    {3, 3, ONE_MORE, "Your rows are one pixel too long, which slants the picture" EVERY_ROW},
    {3, 3, ONE_FEWER, "Your rows are one pixel too short, which slants the picture" EVERY_ROW},
    {3, 3, PADDED,
     "Your rows are padded to a multiple of four bytes, which slants the picture; give the image "
     "writer that stride, or leave the padding out."},
    {3, 3, UNPADDED,
     "Your rows lack the padding that their format asks for, which slants the picture; fill each "
     "row to a multiple of four bytes."},
    {3, 3, BY_COLUMNS,
     "Your pixels are written column by column; make the loop over y the outer one, so that pixel "
     "(x, y) is number y·width + x."},
};

static size_t row_size(const Layout *layout, size_t width, bool is_written)
{
    size_t size = (size_t)(is_written ? layout->written : layout->read) * width;
    if (layout->rows == (is_written ? PADDED : UNPADDED))
        return (size + 3) / 4 * 4;
    return !is_written                 ? size
           : layout->rows == ONE_MORE  ? size + 3
           : layout->rows == ONE_FEWER ? size - 3
                                       : size;
}

/* The byte of the reference that lands in this channel of this pixel, or −1 for none. A file may
 * hold its rows bottom first, and its channels blue first. */
static int byte_at(const Layout *layout, const Image *image, bool is_backwards, Spot spot,
                   int channel)
{
    size_t width = (size_t)image->width, height = (size_t)image->height;
    size_t stride = row_size(layout, width, true);
    size_t at = (size_t)(is_backwards ? image->height - 1 - spot.y : spot.y) *
                    row_size(layout, width, false) +
                (size_t)(spot.x * layout->read + (is_backwards ? 2 - channel : channel));
    size_t y = at / stride, x = at % stride / (size_t)layout->written;
    size_t c = at % stride % (size_t)layout->written;
    if (layout->rows == BY_COLUMNS) {
        x = at / 3 / height;
        y = at / 3 % height;
    }
    if (x >= width || y >= height)
        return -1;
    return pixel_at(image, (int)x,
                    (int)(is_backwards ? height - 1 - y : y))[is_backwards && c < 3 ? 2 - c : c];
}

/* The pixel has been multiplied by its alpha. */
static int miss_of(int byte, const uint8_t *pixel, int channel)
{
    return abs((byte * pixel[3] + 127) / 255 - pixel[channel]);
}

static bool fits(const Inquiry *inquiry, const Layout *layout, bool is_backwards)
{
    enum { SPOTS = 1024, ENOUGH = 16 };
    const Image *found = inquiry->comparison->submission, *right = inquiry->comparison->reference;
    size_t total = pixel_count(found), count = total < SPOTS ? total : SPOTS, mended = 0, wrong = 0;
    for (size_t i = 0; i < count; i++) {
        size_t place = sample_rank(i, count, total);
        Spot spot = {(int)(place % (size_t)found->width), (int)(place / (size_t)found->width)};
        const uint8_t *pixel = pixel_at(found, spot.x, spot.y);
        const uint8_t *unmoved = pixel_at(right, spot.x, spot.y);
        int miss = 0, unmoved_miss = 0;
        bool is_known = true;
        for (int channel = 0; channel < 3; channel++) {
            int byte = byte_at(layout, right, is_backwards, spot, channel);
            is_known &= byte >= 0;
            miss = (int)fmax(miss, miss_of(byte, pixel, channel));
            unmoved_miss = (int)fmax(unmoved_miss, miss_of(unmoved[channel], pixel, channel));
        }
        /* A row of another length moves each ray by up to a pixel. */
        bool agrees = miss <= inquiry_tolerance(inquiry) + 4 * (layout->rows != AS_PROMISED);
        wrong += is_known && !agrees;
        mended += is_known && agrees && !inquiry_agree(inquiry, pixel, inquiry->background) &&
                  unmoved_miss > 16;
    }
    return mended >= ENOUGH && 4 * wrong <= mended;
}

const char *damage_find(const Inquiry *inquiry)
{
    for (size_t i = 0; i < 2 * COUNT_OF(layouts) && inquiry->comparison->submission->width > 1; i++)
        if (fits(inquiry, &layouts[i / 2], i % 2))
            return layouts[i / 2].message;
    return NULL;
}

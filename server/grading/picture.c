/* The side-by-side picture. In its heat map, bad pixels run from red to yellow as their error
 * grows, forgiven edges are blue, ignored pixels are mid-grey, and the rest is the reference in dim
 * grey. */
#include <string.h>

#include "renderer/image/bands.h"
#include "server/grading/marks.h"

enum { BAND_ROWS = 32 };

typedef struct {
    const Image *submission, *reference;
    const Comparison *comparison;
} Panels;

static const uint8_t absent[3] = {128, 128, 128}, forgiven[3] = {40, 90, 200};

static void heat_at(const Panels *p, int x, int y, uint8_t color[3])
{
    const Comparison *c = p->comparison;
    const uint8_t *expected = pixel_at(p->reference, x, y);
    Mark mark = MARK_BAD;
    int off = 0;
    if (c) {
        x /= (int)c->options.block;
        y /= (int)c->options.block;
        mark = c->marks[(size_t)y * (size_t)c->found.width + (size_t)x];
        off = pixel_error(pixel_at(&c->found, x, y), pixel_at(&c->expected, x, y));
    }
    if (mark == MARK_BAD)
        memcpy(color, (uint8_t[]){255, (uint8_t)(off < 128 ? 2 * off : 255), 0}, 3);
    else if (mark == MARK_IGNORED)
        memcpy(color, absent, 3);
    else if (mark == MARK_FORGIVEN)
        memcpy(color, forgiven, 3);
    else
        memset(color, (expected[0] + expected[1] + expected[2]) / 12, 3);
}

static void fill_row(const Panels *p, int y, uint8_t *out)
{
    size_t panel = 3 * (size_t)p->reference->width;
    for (int x = 0; x < p->reference->width; x++, out += 3) {
        bool present = x < p->submission->width && y < p->submission->height;
        memcpy(out, present ? pixel_at(p->submission, x, y) : absent, 3);
        memcpy(out + panel, pixel_at(p->reference, x, y), 3);
        heat_at(p, x, y, out + 2 * panel);
    }
}

/* `rows` and `scratch` are kept from band to band. */
static bool add_band(const Panels *p, Joint *joint, Buffer *rows, Buffer *scratch, Buffer *file)
{
    const Picture *picture = &joint->picture;
    int first = (int)joint->joined * BAND_ROWS, left = picture->height - first;
    Region region = {.height = left < BAND_ROWS ? left : BAND_ROWS,
                     .stride = picture_row_size(picture)};
    if (!buffer_reserve(rows, region.stride * BAND_ROWS))
        return false;
    region.rows = rows->data;
    for (int y = 0; y < region.height; y++)
        fill_row(p, first + y, region.rows + y * region.stride);
    Buffer band = {0};
    bool ok = png_bands.encode(picture, region, scratch, &band) &&
              png_bands.join(joint, buffer_bytes(&band), file);
    buffer_free(&band);
    return ok;
}

bool compare_picture(const Image *submission, const Image *reference, const Comparison *comparison,
                     const Runner *runner, Buffer *file, Error *error)
{
    Panels panels = {submission, reference, comparison};
    Joint joint = {{3 * reference->width, reference->height, {.channels = 3, .bytes = 1}},
                   .count = (size_t)(reference->height + BAND_ROWS - 1) / BAND_ROWS};
    Buffer rows = {0}, scratch = {0};
    bool ok = true;
    for (; ok && joint.joined < joint.count; joint.joined++)
        ok = runner_keep_going(runner) && add_band(&panels, &joint, &rows, &scratch, file);
    buffer_free(&rows);
    buffer_free(&scratch);
    return ok || error_of_work(error, runner);
}

/* The side-by-side picture. In its heat map, bad pixels run from red to yellow as their error
 * grows, forgiven edges are blue, and the rest is the reference in dim grey. */
#include <png.h>
#include <stdlib.h>
#include <string.h>

#include "server/grading/expectation.h"

typedef struct {
    const Image *submission, *reference;
    const Comparison *comparison;
    Expectation plain;
    const Runner *runner;
    uint8_t *row;
    Buffer *file;
} Picture;

static const uint8_t absent[3] = {128, 128, 128}, forgiven[3] = {40, 90, 200};

static void heat_at(const Picture *p, int x, int y, uint8_t color[3])
{
    const Comparison *c = p->comparison;
    const uint8_t *expected = pixel_at(p->reference, x, y);
    bool bad = !c;
    int off = 0;
    if (c) {
        x /= (int)c->options.block;
        y /= (int)c->options.block;
        bad = c->bad[(size_t)y * (size_t)c->found.width + (size_t)x];
        off = expectation_error(&p->plain, &c->found, x, y);
    }
    if (bad)
        memcpy(color, (uint8_t[]){255, (uint8_t)(off < 128 ? 2 * off : 255), 0}, 3);
    else if ((size_t)off > c->options.tolerance)
        memcpy(color, forgiven, 3);
    else
        memset(color, (expected[0] + expected[1] + expected[2]) / 12, 3);
}

static void fill_row(const Picture *p, int y)
{
    size_t panel = 3 * (size_t)p->reference->width;
    uint8_t *out = p->row;
    for (int x = 0; x < p->reference->width; x++, out += 3) {
        bool present = x < p->submission->width && y < p->submission->height;
        memcpy(out, present ? pixel_at(p->submission, x, y) : absent, 3);
        memcpy(out + panel, pixel_at(p->reference, x, y), 3);
        heat_at(p, x, y, out + 2 * panel);
    }
}

static void on_write(png_structp png, png_bytep data, size_t size)
{
    buffer_append(png_get_io_ptr(png), data, size);
}

static void on_flush(png_structp png)
{
    (void)png;
}

static bool write_picture(png_structp png, png_infop info, const Picture *p, Error *error)
{
    if (setjmp(png_jmpbuf(png)))
        return error_no_memory(error);
    png_set_write_fn(png, p->file, on_write, on_flush);
    png_set_filter(png, 0, PNG_FILTER_UP);
    png_set_compression_level(png, 2);
    png_set_IHDR(png, info, 3 * (png_uint_32)p->reference->width, (png_uint_32)p->reference->height,
                 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, 0, 0);
    png_write_info(png, info);
    for (int y = 0; y < p->reference->height; y++) {
        if (!runner_keep_going(p->runner))
            return error_stopped(error);
        fill_row(p, y);
        png_write_row(png, p->row);
    }
    png_write_end(png, info);
    return !p->file->failed || error_no_memory(error);
}

bool compare_picture(const Image *submission, const Image *reference, const Comparison *comparison,
                     const Runner *runner, Buffer *file, Error *error)
{
    Picture picture = {.submission = submission,
                       .reference = reference,
                       .comparison = comparison,
                       .plain = expectation_of(comparison ? &comparison->expected : NULL),
                       .runner = runner,
                       .row = malloc(9 * (size_t)reference->width),
                       .file = file};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    bool ok =
        info && picture.row ? write_picture(png, info, &picture, error) : error_no_memory(error);
    png_destroy_write_struct(&png, &info);
    free(picture.row);
    return ok;
}

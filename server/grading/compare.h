/* How far one image is from another. Alpha is never compared. Any thread may call these. */
#pragma once

#include <jansson.h>

#include "renderer/base/runner.h"
#include "renderer/image/image.h"

typedef struct {
    size_t tolerance; /* levels of 255 that a channel may be off */
    bool forgive_edges;
    double max_bad; /* the share of pixels that may be bad */
    size_t block;   /* the side of the squares whose means are compared */
} CompareOptions;

enum { COMPARE_MOST_TOLERANCE = 255, COMPARE_MOST_BLOCK = 256 };

extern const CompareOptions default_compare_options;

/* Changes the options that a JSON object names. An error points to the key. */
bool compare_options_read(json_t *object, CompareOptions *options, Error *error);

typedef struct {
    CompareOptions options;
    const Image *submission, *reference; /* borrowed, and of one size */
    Image found, expected;               /* the same as block means; what the rest describes */
    uint8_t *bad;                        /* 1 for each bad pixel of `found` */
    size_t bad_pixels;                   /* of the submission: a bad block counts in full */
    double bad_share, rmse, ssim;
    int max_error;
    bool pass;
} Comparison;

/* The comparison needs freeing even after a failure. */
bool compare_images(const Image *submission, const Image *reference, const CompareOptions *options,
                    const Runner *runner, Comparison *comparison, Error *error);
void comparison_free(Comparison *comparison);

/* The image's block means, each rounded to a byte. For a block of 1 they are the image's own
 * pixels, so they are freed with compare_release_means. */
bool compare_take_means(const Image *image, size_t block, Image *means, Error *error);
void compare_release_means(Image *means, size_t block);

/* Appends a PNG three times the reference's width: submission, reference, heat map. A submission
 * of another size has no comparison, and is cropped or padded. */
bool compare_picture(const Image *submission, const Image *reference, const Comparison *comparison,
                     const Runner *runner, Buffer *file, Error *error);

typedef struct {
    int x, y;
} Spot;

static inline const uint8_t *pixel_at(const Image *image, int x, int y)
{
    return image->pixels + 4 * ((size_t)y * (size_t)image->width + (size_t)x);
}

static inline size_t pixel_count(const Image *image)
{
    return (size_t)image->width * (size_t)image->height;
}

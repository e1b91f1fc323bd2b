/* How far one image is from another. Any thread may call these. */
#pragma once

#include <jansson.h>

#include "renderer/image/image.h"
#include "renderer/mistakes.h"

typedef enum { MAX_BAD_OF_IMAGE, MAX_BAD_OF_OBJECTS } MaxBadOf;

/* By MaxBadOf, and then NULL. */
extern const char *const max_bad_of_names[];

typedef struct {
    size_t tolerance; /* levels of 255 that a channel may be off */
    bool forgive_edges;
    double max_bad; /* the share of pixels that may be bad */
    size_t block;   /* the side of the squares whose means are compared */
    MaxBadOf max_bad_of;
    bool accepts[MOST_HYPOTHESES]; /* for each row of the table of mistakes */
    const bool *ruled_out;         /* NULL, or likewise: the rows that a diagnosis must not name */
} CompareOptions;

enum { COMPARE_MOST_TOLERANCE = 255, COMPARE_MOST_BLOCK = 256 };

extern const CompareOptions default_compare_options;

/* Changes the options that a JSON object names; its "accept" adds to the codes that are accepted
 * already. An error points to the key. */
bool compare_options_read(json_t *object, CompareOptions *options, Error *error);
/* Accepts one more code, or several with commas between them. */
bool compare_options_accept(CompareOptions *options, const char *codes, Error *error);

static inline bool compare_accepts(const CompareOptions *options, const Hypothesis *hypothesis)
{
    return options->accepts[hypothesis - hypotheses];
}

static inline bool compare_rules_out(const CompareOptions *options, size_t row)
{
    return options->ruled_out && options->ruled_out[row];
}

/* Which pixels count. Each image may be NULL, and is otherwise of the reference's size. */
typedef struct {
    const Image *mask;    /* its light pixels are ignored */
    const Image *objects; /* black where no object is; needed for MAX_BAD_OF_OBJECTS */
} Coverage;

typedef struct {
    CompareOptions options;
    Coverage coverage;
    const Image *submission, *reference; /* borrowed, and of one size */
    Image found, expected;               /* the same as block means; what the rest describes */
    uint8_t *marks;                      /* a Mark for each pixel of `found` */
    size_t bad_pixels, forgiven_pixels;  /* of the submission: a block counts in full */
    size_t counted_pixels;               /* what bad_share is a share of */
    double bad_share, rmse, ssim;
    int max_error;
    bool pass, owns_means;
} Comparison;

/* Alpha is compared as a fourth channel; see compare_make_visible. The comparison needs freeing
 * even after a failure. */
bool compare_images(const Image *submission, const Image *reference, const CompareOptions *options,
                    Coverage coverage, const Runner *runner, Comparison *comparison, Error *error);
/* Judges the same submission against other block means, which stay the caller's and must outlive
 * `comparison`, as must `first`. */
bool compare_again(const Comparison *first, const Image *expected, const Runner *runner,
                   Comparison *comparison, Error *error);
/* Adds max_error, rmse and ssim. */
bool compare_measure(Comparison *comparison, const Runner *runner, Error *error);
void comparison_free(Comparison *comparison);

/* Multiplies each colour by its alpha, so that what nobody can see makes no difference; or with
 * `ignores_alpha`, makes each pixel opaque. */
void compare_make_visible(uint8_t *pixels, size_t count, bool ignores_alpha);

/* The image's block means, each rounded to a byte. For a block of 1 they are the image's own
 * pixels, so they are freed with compare_release_means. */
bool compare_take_means(const Image *image, size_t block, Image *means, Error *error);
void compare_release_means(Image *means, size_t block);

/* Appends a PNG three times the reference's width: submission, reference, heat map. A submission
 * of another size has no comparison, and is cropped or padded. */
bool compare_picture(const Image *submission, const Image *reference, const Comparison *comparison,
                     const Runner *runner, Buffer *file, Error *error);

static inline const uint8_t *pixel_at(const Image *image, int x, int y)
{
    return image->pixels + 4 * ((size_t)y * (size_t)image->width + (size_t)x);
}

static inline size_t pixel_count(const Image *image)
{
    return (size_t)image->width * (size_t)image->height;
}

static inline bool same_size(const Image *a, const Image *b)
{
    return a->width == b->width && a->height == b->height;
}

static inline bool image_holds(const Image *image, Spot spot)
{
    return spot.x >= 0 && spot.y >= 0 && spot.x < image->width && spot.y < image->height;
}

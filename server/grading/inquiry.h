/* A comparison together with the compiled scene, which is what every part of a diagnosis works on.
 * Spots and images are in the comparison's blocks. */
#pragma once

#include "server/grading/marks.h"
#include "server/grading/reference.h"

/* One comparison under study. It does not change, so threads may share it. */
typedef struct {
    Grader *grader;
    const Runner *runner;         /* the grader's, but it may also stop when the time is up */
    const Comparison *comparison; /* against the reference */
    const Scene *scene;           /* NULL if only an image is known; then so is `render` */
    Render *render;
    Digest key; /* of the scene's render */
    bool ignores_alpha;
    uint8_t background[4];
} Inquiry;

static inline int inquiry_tolerance(const Inquiry *inquiry)
{
    return (int)inquiry->comparison->options.tolerance;
}

static inline const uint8_t *inquiry_found(const Inquiry *inquiry, Spot spot)
{
    return pixel_at(&inquiry->comparison->found, spot.x, spot.y);
}

static inline bool inquiry_agree(const Inquiry *inquiry, const uint8_t *a, const uint8_t *b)
{
    return pixel_error(a, b) <= inquiry_tolerance(inquiry);
}

/* Whether the reference is a sum of ambient, diffuse and other terms that can be rendered apart. */
static inline bool inquiry_has_terms(const Inquiry *inquiry)
{
    return inquiry->scene && inquiry->scene->render.integrator == INTEGRATOR_WHITTED &&
           inquiry->scene->render.pass == PASS_COLOR;
}

/* The submission's pixel in the middle of a block. */
Spot inquiry_middle(const Inquiry *inquiry, Spot block);

/* Whether `color` is within the range of the submission's pixel and its eight neighbours. */
bool inquiry_is_near(const Inquiry *inquiry, Spot spot, const uint8_t *color);

typedef bool InquiryUser(const Inquiry *inquiry, void *context, Error *error);

/* Compiles the scene, if there is one of the reference's size, and lends the inquiry to `use`. */
bool inquiry_hold(Grader *grader, const Scene *scene, const Comparison *comparison,
                  bool ignores_alpha, InquiryUser *use, void *context, Error *error);
/* Calls `use` with a runner that also stops when the grader's spare time is used up. */
bool inquiry_in_spare_time(const Inquiry *inquiry, InquiryUser *use, void *context, Error *error);
/* Whether that is why it failed. */
bool inquiry_ran_out_of_time(const Inquiry *inquiry, const Error *error);

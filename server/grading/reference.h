/* What a submission is held against: an image, a scene, or both. A Grader belongs to one thread; a
 * Reference never changes, so threads may share it. */
#pragma once

#include "server/grading/compare.h"
#include "server/work/budget.h"
#include "server/work/result.h"

typedef struct Renders Renders;

typedef struct {
    Renders *renders; /* may be NULL if every reference is an image */
    Budget *budget;   /* for decoded images, apart from the renders' own; may be NULL */
    const Limits *limits;
    const Runner *runner;
    double spare_seconds; /* what is left for diagnoses, which use it up */
    double cutoff;        /* by clock_now, when none of that is left whatever was used */
} Grader;

/* With both a file and a scene, the file decides the verdict, and the scene serves the diagnosis.
 */
typedef struct {
    Bytes file;
    const Scene *scene;
    const char *folder; /* that the scene was read with */
    bool has_profile;   /* if so, a diagnosis suggests no other */
} Reference;

/* An image, and the render that holds its pixels, if one does. */
typedef struct {
    Image image;
    Result *result;
} Pixels;

void pixels_free(Pixels *pixels);
/* Gives the pixels a copy that may be changed, unless they have their own already. */
bool pixels_own(Pixels *pixels, Error *error);

/* Fails if the scene could not be rendered, as for a missing asset. */
bool reference_check_scene(Grader *grader, const Scene *scene, Error *error);
/* Fails for more memory than renders in flight could ever have. */
bool reference_check_memory(Grader *grader, size_t bytes, Error *error);
/* Gives only the width and the height. */
bool reference_measure(const Reference *reference, Image *size, Error *error);
/* As they are stored, not yet premultiplied. */
bool reference_pixels(Grader *grader, const Reference *reference, Pixels *pixels, Error *error);

/* The whole of what render_vary gives, from the memory cache if it is there. `key` is the render
 * key of the base's scene. Fails with ERROR_NOT_FOUND as render_vary does. */
bool reference_pixels_with(Grader *grader, const Scene *scene, const Digest *key, Render *base,
                           const Mistakes *mistakes, Term term, const Runner *runner,
                           Pixels *pixels, Error *error);
/* An image that is black where the reference shows no object. Without a scene, that is wherever it
 * has the colour that most of its border has. */
bool reference_objects(Grader *grader, const Reference *reference, const Image *expected,
                       Pixels *objects, Error *error);
/* That colour. */
void image_background(const Image *image, uint8_t color[4]);

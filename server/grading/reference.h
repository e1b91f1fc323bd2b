/* What a submission is held against: an image, or a scene that can also be rendered with mistakes.
 * This is the only part of grading that renders. A Grader and a Reference belong to one thread. */
#pragma once

#include "renderer/scene/scene.h"
#include "server/grading/hypotheses.h"
#include "server/work/budget.h"
#include "server/work/result.h"

typedef struct Renders Renders;

typedef struct {
    Renders *renders; /* may be NULL if every reference is an image */
    Budget *budget;   /* for decoded images, apart from the renders' own; may be NULL */
    const Limits *limits;
    const Runner *runner;
    double spare_seconds; /* what is left for rendering mistakes; diagnoses use it up */
    double cutoff;        /* by clock_now, when none of that is left whatever was used */
} Grader;

/* Set either `file`, or `scene` and the `folder` that it was read with; the rest starts as zero. */
typedef struct {
    Bytes file;
    const Scene *scene;
    const char *folder;
    json_t *json; /* the scene written out, once a mistake needs it */
    Digest digest;
} Reference;

void reference_free(Reference *reference);

/* An image, and the render that holds its pixels, if one does. */
typedef struct {
    Image image;
    Result *result;
} Pixels;

void pixels_free(Pixels *pixels);

/* Fails if the scene could not be rendered, as for a missing asset. */
bool reference_check_scene(Grader *grader, const Scene *scene, Error *error);
/* Fails for more memory than renders in flight could ever have. */
bool reference_check_memory(Grader *grader, size_t bytes, Error *error);
/* Gives only the width and the height. */
bool reference_measure(const Reference *reference, Image *size, Error *error);
bool reference_pixels(Grader *grader, const Reference *reference, Pixels *pixels, Error *error);

/* The scene rendered with these mistakes, which must all be ones that change a render. Leaves the
 * pixels NULL if the scene has no room for one of them, or the grader no more time. */
bool reference_pixels_with(Grader *grader, Reference *reference, const Mistakes *mistakes,
                           Pixels *pixels, Error *error);

/* Borrowed: the scene's lights, written out. NULL for an image, or if memory runs out. */
json_t *reference_lights(Reference *reference);

/* A new list that holds render_object_at for each spot, or NULL. */
json_t *reference_objects_at(Grader *grader, const Reference *reference, const Spot *spots,
                             size_t count, Error *error);

/* Whether things are in the right places, however they are shaded. An outline is where one object
 * ends and another, or the background, begins; it shows in an image as a step in colour. These need
 * a scene, and a comparison of single pixels. */
#pragma once

#include "server/grading/search.h"

static inline bool outlines_can_be_seen(const Inquiry *inquiry)
{
    return inquiry->scene && inquiry->comparison->options.block == 1;
}

/* Adds the mistakes of STAGE_OUTLINE, and the flips, that put outlines where the submission has its
 * steps. They are only likely: a Survey has to prove them. */
bool outline_search(const Inquiry *inquiry, const Sample *sample, Theories *found, Error *error);

/* The outlines that some mistakes would make, held against the whole submission. */
typedef struct {
    uint8_t *sides; /* for each pixel, what lies on its right side and its lower side */
    /* Of the outlines between two pixels that should differ clearly: */
    size_t near;     /* the submission has it, within a pixel */
    size_t at_fault; /* it does not */
    size_t unseen;  /* it shows the background's colour there, which an unlit object may have too */
    size_t covered; /* pixels that should show an object */
    size_t stray;   /* pixels that should show a plain background, and do not */
} Survey;

/* It needs freeing even after a failure. */
bool survey_make(const Inquiry *inquiry, const Mistakes *mistakes, Survey *survey, Error *error);
void survey_free(Survey *survey);

/* Where few outlines can be seen, it may be neither. */
bool survey_is_right(const Survey *survey);
bool survey_is_wrong(const Survey *survey);
/* Enough of them are wrong that a student should look there first. */
bool survey_is_suspect(const Survey *survey);

/* Whether the submission has the outlines that one mistake adds, and lacks those that it takes
 * away. */
bool survey_proves(const Inquiry *inquiry, const Survey *with, const Survey *without);

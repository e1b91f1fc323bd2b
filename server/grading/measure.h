/* What can be said of the bad pixels that no known mistake explains. */
#pragma once

#include "server/grading/alignment.h"
#include "server/grading/terms.h"

/* From the earliest stage to the latest. A pixel belongs to the latest that has a part in it. */
typedef enum {
    WHERE_OUTLINE,
    WHERE_DIFFUSE, /* with the ambient term and emission */
    WHERE_SHADOWS,
    WHERE_HIGHLIGHTS,
    WHERE_TEXTURES,
    WHERE_REFLECTIONS, /* with refraction */
    WHERE_EVERYWHERE,
    WHERE_UNKNOWN, /* without a scene, often */
} Where;

typedef struct {
    Where where;
    bool is_right[WHERE_EVERYWHERE];
    bool is_mostly_unseen; /* objects have the background's colour: they are missed, or unlit */
    Gains gains;
    Alignment alignment;
    bool is_aligned;     /* the alignment reproduces the image */
    double bad_share;    /* of the image */
    double mean_error;   /* of a bad pixel's worst channel, in levels */
    double darker_share; /* of the bad pixels */
    int32_t primitive; /* one of the object that most bad pixels lie on; −1 for the background */
    double object_share; /* 0 without a scene */
    Spot witness;
} Measurement;

/* Holds the submission against the image that the mistakes, if any, would make. */
bool measure(const Inquiry *inquiry, const Mistakes *mistakes, Measurement *measurement,
             Error *error);

/* Why a comparison failed, or what one that passed may hide. */
#pragma once

#include <jansson.h>

#include "server/grading/inquiry.h"

/* Two lists to append to, and the mistakes that the findings name. */
typedef struct {
    json_t *findings, *notes;
    Mistakes named;
} Diagnosis;

/* Adds at least one finding, the most important first. */
bool diagnose(const Inquiry *inquiry, Diagnosis *diagnosis, Error *error);

/* Adds a note that the image has this variant, and that it counts as correct. */
bool diagnosis_accept(const Inquiry *inquiry, Mistake mistake, Diagnosis *diagnosis, Error *error);

/* Whether a comparison that passed is so far from exact that diagnose_hidden is worth its time. */
bool diagnosis_may_be_hidden(const Comparison *comparison);
/* Adds a note if a mistake reproduces the submission far better than the reference does. */
bool diagnose_hidden(const Inquiry *inquiry, Diagnosis *diagnosis, Error *error);

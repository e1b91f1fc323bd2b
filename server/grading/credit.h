/* What a failed image is still worth, and which images a person should look at. */
#pragma once

#include <jansson.h>

#include "server/grading/compare.h"

/* Starts as {0}: no partial credit, and the default band. */
typedef struct {
    const json_t *partial; /* borrowed: a checked list of rules */
    bool has_band;
    double from, to; /* shares of bad pixels; a band holds `to` but not `from` */
} Credit;

/* Each reads the value of its key. An error points into that value. */
bool credit_read_partial(json_t *rules, Credit *credit, Error *error);
bool credit_read_review(json_t *band, Credit *credit, Error *error);

/* The share of the test's points, from 0 to 1, that the verdict earns. */
double credit_share(const Credit *credit, const json_t *verdict);
/* Whether the share could depend on the diagnosis. */
bool credit_goes_by_code(const Credit *credit);
bool credit_needs_review(const Credit *credit, const CompareOptions *options,
                         const json_t *verdict);

/* The search in stages for the mistakes behind an image. */
#pragma once

#include "server/grading/proof.h"

enum { MOST_ALTERNATIVES = 2 };

/* After a failure, it holds what was proved until then. */
typedef struct {
    Mistakes mistakes;
    Proof proofs[MOST_MISTAKES];           /* one for each, the one that matters most first */
    Proof alternatives[MOST_ALTERNATIVES]; /* other single mistakes that give the same image */
    size_t alternative_count;
    double explains; /* the share of the bad pixels that the mistakes remove */
    bool passes;     /* against their image */
    bool is_whole;   /* they reproduce the whole image */
    Sample rest;     /* of the comparison with their image */
} Solution;

bool solve(const Inquiry *inquiry, Solution *solution, Error *error);

/* Looks among the accepted variants for an image that the submission passes against. If there is
 * none, `mistakes` is left empty. The confirmation needs freeing in any case. */
bool solve_accepted(const Inquiry *inquiry, Mistakes *mistakes, Confirmation *confirmation,
                    Error *error);

/* For a submission that passes: a mistake that reproduces it far better than the reference does. */
bool solve_hidden(const Inquiry *inquiry, Proof *proof, Error *error);

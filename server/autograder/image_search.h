/* Which of a student's files is the image for which test. */
#pragma once

#include "server/autograder/handin.h"
#include "server/autograder/submission.h"
#include "server/grading/assignment.h"

typedef struct Claim Claim;

/* It borrows the submission and the loaded assignment. */
typedef struct {
    const Submission *submission;
    Claim *claims; /* one for each file */
} ImageSearch;

/* These fail only if memory runs out. A search needs ending even then. */
bool image_search_begin(ImageSearch *search, const Submission *submission,
                        const Assignment *assignment, Error *error);
bool image_search_take(const ImageSearch *search, const Test *test, const Limits *limits,
                       Handin *handin, Error *error);
void image_search_end(ImageSearch *search);

/* Whether these are more likely the files of many students than of one. */
bool image_search_sees_class(const ImageSearch *search);

/* One image file against its reference, from the bytes to the reply. */
#pragma once

#include "server/grading/reference.h"

typedef struct {
    Bytes file;
    CompareOptions options;
    bool skip_diagnosis;
    Buffer *picture;   /* if not NULL, gets the side-by-side PNG */
    const Image *mask; /* NULL, or of the reference's size; its light pixels are ignored */
    bool unreadable;   /* set on a failure that is the file's fault */
    Mistakes named;    /* set to those that the diagnosis names */
} Trial;

/* {"pass", "bad_pixels", "bad_share", "max_error", "rmse", "psnr", "ssim", "diagnosis", "notes",
 * "accepted"}, or NULL. */
json_t *verdict_reach(Grader *grader, const Reference *reference, Trial *trial, Error *error);

/* Appends a verdict as lines for a person, each after `indent`. */
void verdict_describe(const json_t *verdict, const char *indent, Buffer *text);
/* The first of those lines alone; nothing if the images could not be compared. */
void verdict_describe_numbers(const json_t *verdict, const char *indent, Buffer *text);

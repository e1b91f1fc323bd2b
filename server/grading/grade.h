/* A submission's grade, built up one test at a time: {"title", "score", "max_score", "tests"}. Each
 * test has "name", "score", "max_score", "hidden" and its verdict's members.
 *
 * The grade and each test may also have "notes", "review" (reasons for a person to look) and "log"
 * (what the build or the program printed). */
#pragma once

#include "server/grading/evidence.h"
#include "server/grading/members.h"

/* With no tests yet. NULL if memory runs out. */
json_t *grade_create(const Assignment *assignment);

/* The two that add a test replace any earlier entry for it, in its place. False means that grading
 * itself failed. */

/* Adds the test with this image's verdict, and its "picture" as a data: URI if that is wanted. An
 * unreadable image only fails its test. An image that fails goes into the evidence. */
bool grade_add_image(Grader *grader, json_t *grade, const Test *test, Bytes image,
                     bool with_picture, Evidence *evidence, Error *error);
/* Adds the test as failed for want of an image. `log` is what the student's program printed, as
 * valid UTF-8, or NULL. */
bool grade_add_failure(json_t *grade, const Test *test, const char *code, const char *message,
                       const char *log, Error *error);

/* Gives a test that has been added its picture after all, if the image can be read. */
bool grade_add_picture(Grader *grader, json_t *grade, const Test *test, Bytes image, Error *error);

/* Marks for review each test whose diagnosis has been revised, and would now earn another score. */
bool grade_flag_revised(json_t *grade, const Assignment *assignment, Error *error);

/* Borrowed; NULL if the grade has no such test. */
json_t *grade_find_test(const json_t *grade, const char *name);
/* Appends a sentence to the "notes" or the "review" of a grade or of one of its tests. */
bool grade_remark(json_t *record, const char *key, Error *error, const char *format, ...)
    PRINTF_LIKE(4);

size_t grade_count_failed(const json_t *grade);
bool grade_build_failed(const json_t *grade);
/* Whether the grade, or any of its tests, has a reason for review. */
bool grade_needs_review(const json_t *grade);

/* Each gives a new grade that shares much with the old one, or NULL. The first leaves out the
 * hidden tests, and what is only for staff. */
json_t *grade_for_student(const json_t *grade);
json_t *grade_without_pictures(const json_t *grade);

/* A submission's grade, built up one test at a time: {"title", "score", "max_score", "tests"}. Each
 * test has "name", "score", "max_score", "hidden" and its verdict's members. */
#pragma once

#include "server/grading/assignment.h"
#include "server/grading/members.h"

/* With no tests yet. NULL if memory runs out. */
json_t *grade_create(const Assignment *assignment);

/* Adds the test with this image's verdict, and its "picture" as a data: URI if that is wanted. An
 * unreadable image only fails its test; false means that grading itself failed, and then the grade
 * must not be used. */
bool grade_add_image(Grader *grader, json_t *grade, const Test *test, Bytes image,
                     bool with_picture, Error *error);

/* Adds the test as failed for want of an image. `log` is what the student's program printed, as
 * valid UTF-8, or NULL. */
bool grade_add_failure(json_t *grade, const Test *test, const char *code, const char *message,
                       const char *log, Error *error);

size_t grade_count_failed(const json_t *grade);

/* Grading one student from start to end: the build, each test's image, and its verdict. */
#pragma once

#include "server/autograder/program.h"
#include "server/grading/grade.h"

/* How every student is graded. Any number of threads may share it. */
typedef struct {
    const Assignment *assignment; /* loaded */
    const Program *program;
    const Isolation *isolation; /* open if the program has a command */
    /* If this is set, commands run in the current folder and not in a copy of the submission. It
     * names the folder where a build leaves its images. */
    const char *in_place;
    bool visible_only;
    double seconds; /* for all of one student's work; may be INFINITY */
} Scheme;

static inline bool scheme_has_commands(const Scheme *scheme)
{
    return scheme->program->build.count > 0 || scheme->program->run.count > 0;
}

static inline bool scheme_grades(const Scheme *scheme, const Test *test)
{
    return !test->hidden || !scheme->visible_only;
}

/* Fails if even a correct program could not pass one of the tests. */
bool scheme_check(const Scheme *scheme, const Limits *limits, Error *error);

/* Either function may be NULL. */
typedef struct {
    /* Gets the grade before any work, and after each step. A test not yet reached is `not_run`. */
    bool (*record)(void *context, const json_t *grade, Error *error);
    /* Asked about each test that has an image, once it has its verdict. */
    bool (*wants_picture)(void *context, const json_t *entry);
    void *context;
} Observer;

/* A new grade in which every test is `not_run`, or NULL. */
json_t *marking_begin(const Scheme *scheme, Error *error);

/* Fills the grade in. Fails only for reasons that are not the student's, and then leaves the grade
 * valid. */
bool marking_run(const Scheme *scheme, Grader *grader, Submission *submission, Observer observer,
                 json_t *grade, Error *error);

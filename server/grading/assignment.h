/* An assignment: named tests, each a scene, its points and how it is compared. */
#pragma once

#include <math.h>

#include "server/grading/credit.h"
#include "server/grading/profile.h"
#include "server/grading/reference.h"

enum { MOST_TESTS = 200, LONGEST_TEST_NAME = 100, MOST_POINTS = 1000000 };

typedef struct TestData TestData;

typedef struct {
    const char *name;
    json_t *scene;                /* as it was written; may be NULL if there is a `reference` */
    const char *reference, *mask; /* images, named as a scene names them; or NULL */
    double points;
    bool hidden;
    size_t width, height; /* in place of the scene's; 0 for its own */
    CompareOptions options;
    Credit credit;
    Profile profile;  /* with the changes of `set` added */
    const char *home; /* the assignment's folder */
    char *path;       /* of the scene's file, if the assignment names one */
    char *folder;     /* what the scene's own paths are relative to; NULL over HTTP */
    size_t index;
    TestData *data; /* NULL until assignment_load */
} Test;

/* It owns all that it and its tests point to. Once it is read or loaded it never changes, so any
 * number of threads may grade with it. */
typedef struct {
    json_t *document;
    char *folder; /* what its paths are relative to; NULL over HTTP */
    const char *title;
    Test *tests;
    size_t count;
} Assignment;

/* Rounded, so that 0.1 and 0.2 points make 0.3. */
static inline double points_add(double a, double b)
{
    return round((a + b) * 1e6) / 1e6;
}

/* Reads all but the scenes themselves. `folder` is as for document_read. The assignment needs
 * freeing even after a failure. */
bool assignment_read(Bytes file, const char *folder, const Limits *limits, const Runner *runner,
                     Assignment *assignment, Error *error);
/* The same for a document, which it takes over. Either writes into the document, in place, each
 * profile that a file holds. */
bool assignment_from_json(json_t *document, const char *folder, const Limits *limits,
                          Assignment *assignment, Error *error);
void assignment_free(Assignment *assignment);

/* Whether a field of every submission has this name, so that no test may. */
bool assignment_reserves_name(const char *name);

/* Moves the error under the test's `key`, such as "/scene" or "", and returns false. */
bool assignment_fail_in_test(Error *error, const Test *test, const char *key);

/* The same for an error in its scene, which keeps its place in the scene's own file. */
bool assignment_fail_in_scene(Error *error, const Test *test);

/* A new scene, or NULL with an error that points into the assignment. */
Scene *assignment_read_scene(const Test *test, const Limits *limits, Error *error);
Scene *assignment_read_scene_on(const Runner *runner, const Test *test, const Limits *limits,
                                Error *error);
/* Reads every scene and image, and loads the scenes' assets. */
bool assignment_check(Grader *grader, const Assignment *assignment, Error *error);
/* The same, and keeps what was read in each test's `data`. What happens to the files afterwards
 * then changes no verdict. */
bool assignment_load(Grader *grader, Assignment *assignment, Error *error);

/* Rewrites an error for a student, to whom a test's index would give away the hidden ones. */
void assignment_conceal(const Assignment *assignment, Error *error);

/* A new copy of the assignment as it was written, with its "title" and "max_score"; or NULL. */
json_t *assignment_describe(const Assignment *assignment, bool with_hidden);

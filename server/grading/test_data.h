/* What a test's files hold. */
#pragma once

#include "server/grading/assignment.h"
#include "server/grading/string_list.h"

struct TestData {
    Scene *scene;           /* NULL if the test has only a reference image */
    Buffer reference, mask; /* image files; empty if there is none */
    Image ignored;          /* the mask, decoded; its `pixels` are NULL if there is none */
    int width, height;
    /* The paths that were opened: for the scene, its own file first; and for the two images. */
    StringList scene_files, image_files;
};

/* Errors point into the assignment. */
TestData *test_data_read(Grader *grader, const Test *test, Error *error);
/* Fails if no image could be judged with it, as for a missing asset or a mask of another size. */
bool test_data_check(Grader *grader, const Test *test, const TestData *data, Error *error);
/* Takes NULL too. */
void test_data_destroy(TestData *data);

/* The image file that the scene says to write, or "". */
const char *test_data_output_name(const TestData *data);

/* Adds the path of each file that a loaded assignment opened, once. */
bool assignment_list_files(const Assignment *assignment, StringList *paths);

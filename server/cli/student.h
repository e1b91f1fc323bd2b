/* Where `candela grade` gets a student's image for a test: from a folder, or by running a program.
 */
#pragma once

#include "server/cli/process.h"
#include "server/grading/assignment.h"

/* Either the image, or the code and message of why there is none. Starts as {0}. */
typedef struct {
    Buffer image;
    const char *code;
    Outcome outcome; /* its `failure` is the message */
} Handin;

void handin_free(Handin *handin);

/* These fail only for reasons that are not the student's. */

bool student_find_image(const char *folder, const Test *test, const Limits *limits, Handin *handin,
                        Error *error);

typedef struct {
    Buffer words;          /* from process_split, with {scene} and the like still in them */
    const char *extension; /* of {output} */
    double seconds;
} StudentProgram;

bool student_run_program(const StudentProgram *program, const Test *test, const Limits *limits,
                         Handin *handin, Error *error);

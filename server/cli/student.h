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

typedef struct Order Order;

/* It borrows the path and the assignment, and needs closing even after a failure to open. */
typedef struct {
    const char *path;
    const Assignment *assignment;
    Order *orders; /* one for each test */
} StudentFolder;

bool student_folder_open(StudentFolder *folder, const char *path, const Assignment *assignment,
                         const Limits *limits, Error *error);
void student_folder_close(StudentFolder *folder);

/* These fail only for reasons that are not the student's. */

bool student_find_image(const StudentFolder *folder, const Test *test, const Limits *limits,
                        Handin *handin, Error *error);

typedef struct {
    Buffer words;          /* from process_split, with {scene} and the like still in them */
    const char *extension; /* of {output} */
    double seconds;
} StudentProgram;

/* Fails if even a correct program could not make the image from what it would be given. */
bool student_check_program(const StudentProgram *program, const Test *test, const Limits *limits,
                           Error *error);
bool student_run_program(const StudentProgram *program, const Test *test, const Limits *limits,
                         Handin *handin, Error *error);

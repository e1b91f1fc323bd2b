/* The grades of a class, written as one file. They are read one at a time, some more than once, and
 * the file is handed over in pieces, so a large class takes no more memory than a small one. */
#pragma once

#include "renderer/render.h"
#include "server/grading/reports.h"

typedef struct {
    const char *title;
    size_t count;
    /* A new reference to a grade (grade.h) that has a "student", or NULL. The page shows those
     * pictures that the tests have. */
    json_t *(*read)(void *context, size_t index, Error *error);
    void *context;
} ClassGrades;

/* The platforms' formats hold one student. */
bool class_report_has_format(ReportFormat format);
bool class_report_write(ReportFormat format, const ClassGrades *grades, Sink sink, Error *error);

enum { MISTAKE_NAME_SIZE = 96 };

/* What the class is grouped by: a finding's code, and for `unexplained` its place too. False for a
 * finding that is only an alternative to another. */
bool class_mistake_name(const json_t *finding, char name[MISTAKE_NAME_SIZE]);

/* For the writers of each format. */

/* What one pass over the class finds. */
typedef struct {
    /* {name: {"hidden", "passed"}}, in order. Grades for different versions may differ in tests. */
    json_t *tests;
    /* [{"name", "students": [{"index", "name"}], "images", "example": {"index", "test", "finding",
     * "rank"}}], the commonest first. */
    json_t *mistakes;
    double mean, median, max_score;
    size_t perfect, to_review;
} ClassSummary;

typedef struct {
    const ClassGrades *grades;
    ClassSummary summary;
    Buffer text; /* not yet handed over */
    Sink sink;
} ClassWriter;

/* Calls `append` for each grade, and hands the text over after each. */
bool class_writer_each(ClassWriter *writer,
                       void (*append)(ClassWriter *writer, const json_t *grade, size_t index),
                       Error *error);
bool class_writer_flush(ClassWriter *writer, Error *error);

bool class_write_html(ClassWriter *writer, Error *error);

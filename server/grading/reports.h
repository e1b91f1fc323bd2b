/* A grade, written as a file for a person or for another grading system. */
#pragma once

#include <jansson.h>

#include "renderer/base/bytes.h"

typedef enum {
    REPORT_TEXT,
    REPORT_JSON,
    REPORT_GRADESCOPE,
    REPORT_PRAIRIELEARN,
    REPORT_JUNIT,
    REPORT_HTML, /* the only one that shows the grade's pictures */
    REPORT_CSV,
    REPORT_FORMAT_COUNT,
} ReportFormat;

/* By ReportFormat, and then NULL. */
extern const char *const report_format_names[];

const char *report_media_type(ReportFormat format);
bool report_write(ReportFormat format, const json_t *grade, Buffer *file, Error *error);

/* For the writers of each format. They leave any failure in the buffer. */

/* Appends text so that it stays text in XML or HTML, between tags or between quotes. */
void report_append_escaped(Buffer *file, const char *text);
void report_write_html(const json_t *grade, Buffer *file);

/* The keys of `tests` are the columns. */
void report_append_csv_header(json_t *tests, Buffer *file);
void report_append_csv_row(json_t *tests, const json_t *grade, Buffer *file);

#define JUNIT_START "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
#define JUNIT_END "</testsuites>\n"
void report_append_junit_suite(const json_t *grade, const char *name, Buffer *file);

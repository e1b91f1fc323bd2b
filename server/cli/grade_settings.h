/* What the parts of `candela grade` share. */
#pragma once

#include "server/cli/program_options.h"
#include "server/grading/reports.h"

typedef struct {
    const char *assignment, *folder, *output, *page;
    ReportFormat format;
    bool visible_only;
    size_t threads;

    const char *class_path, *feedback;
    bool restart, quiet;
    Intake intake;

    ProgramOptions programs;
    bool sandbox, no_sandbox;
    const char *user;
    OptionList exposed;

    Limits limits;
} GradeSettings;

static inline bool grade_wants_pictures(const GradeSettings *settings)
{
    return settings->page || settings->format == REPORT_HTML;
}

static inline bool grade_is_for_platform(const GradeSettings *settings)
{
    return settings->format == REPORT_GRADESCOPE || settings->format == REPORT_PRAIRIELEARN;
}

/* Each reports its own errors, and returns the exit status. */
int grade_one(const GradeSettings *settings, const Scheme *scheme, Grader *grader);
int grade_class(const GradeSettings *settings, const Scheme *scheme, Grader *grader);

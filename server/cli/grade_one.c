/* candela grade, for one student. */
#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/text.h"
#include "server/autograder/image_search.h"
#include "server/autograder/tree.h"
#include "server/cli/grade_settings.h"
#include "server/cli/output.h"
#include "server/cli/report.h"

typedef struct {
    const GradeSettings *settings;
    const char *culprit; /* what an error is about */
} Session;

static bool save(Session *session, const char *path, ReportFormat format, const json_t *grade,
                 Error *error)
{
    Buffer file = {0};
    bool ok =
        report_write(format, grade, &file, error) && output_write(path, buffer_bytes(&file), error);
    if (!ok)
        session->culprit = path;
    buffer_free(&file);
    return ok;
}

/* A pipe or a terminal cannot take back what it was given, so it gets only the last results. */
static bool can_be_replaced(const char *path)
{
    struct stat status;
    return !path_is_standard(path) && !path_is_within(path, "/dev") &&
           (stat(path, &status) != 0 || S_ISREG(status.st_mode));
}

static bool save_so_far(void *context, const json_t *grade, Error *error)
{
    Session *session = context;
    const GradeSettings *settings = session->settings;
    return !can_be_replaced(settings->output) ||
           save(session, settings->output, settings->format, grade, error);
}

static bool wants_picture(void *context, const json_t *entry)
{
    (void)entry;
    return grade_wants_pictures(((const Session *)context)->settings);
}

static bool check_is_one_student(const Submission *submission, const Assignment *assignment,
                                 Error *error)
{
    ImageSearch search;
    bool ok = image_search_begin(&search, submission, assignment, error) &&
              (!image_search_sees_class(&search) ||
               error_set(error, ERROR_INVALID,
                         "this looks like the work of several students; to grade each of them, put "
                         "--class before it"));
    image_search_end(&search);
    return ok;
}

/* Staff named this path, so it is followed if it is a link. What a platform hands over is one
 * student's, however it looks. */
static bool gather(const char *path, const Scheme *scheme, bool is_from_platform,
                   Submission *submission, Error *error)
{
    if (scheme_has_commands(scheme) && scheme->in_place)
        return true;
    struct stat status;
    bool is_loose_file =
        stat(path, &status) == 0 && S_ISREG(status.st_mode) && archive_stem_length(path) == 0;
    char *real = realpath(path, NULL);
    bool ok = submission_add(submission, real ? real : path, is_loose_file ? basename(path) : "",
                             error) &&
              (scheme_has_commands(scheme) || is_from_platform ||
               check_is_one_student(submission, scheme->assignment, error));
    free(real);
    return ok;
}

/* A row of CSV needs a name. */
static bool name_student(const char *path, json_t *grade, Error *error)
{
    char *absolute = path_absolute(path), *name = absolute ? basename(absolute) : NULL;
    if (name && archive_stem_length(name) > 0)
        name[archive_stem_length(name)] = 0;
    if (name)
        text_make_printable(name);
    bool ok = (name && json_object_set_new(grade, "student", json_string(name)) == 0) ||
              error_no_memory(error);
    free(absolute);
    return ok;
}

int grade_one(const GradeSettings *settings, const Scheme *scheme, Grader *grader)
{
    const char *path = settings->folder ? settings->folder : ".";
    Session session = {settings, path};
    Submission submission = submission_begin(&settings->intake, grader->runner);
    Error error;
    json_t *grade = marking_begin(scheme, &error);
    bool ok = grade && (settings->format != REPORT_CSV || name_student(path, grade, &error)) &&
              gather(path, scheme, grade_is_for_platform(settings), &submission, &error);
    if (ok)
        session.culprit = settings->assignment;
    ok = ok &&
         marking_run(scheme, grader, &submission, (Observer){save_so_far, wants_picture, &session},
                     grade, &error) &&
         save(&session, settings->output, settings->format, grade, &error) &&
         (!settings->page || save(&session, settings->page, REPORT_HTML, grade, &error));
    int status = !ok                         ? report_error(session.culprit, &error)
                 : grade_count_failed(grade) ? STATUS_FAILED_COMPARISON
                                             : STATUS_DONE;
    json_decref(grade);
    submission_free(&submission);
    return status;
}

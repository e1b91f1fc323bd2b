/* Assignments, the submissions to them and their grades. Only staff ever get a hidden test, or any
 * sign that there is one. */
#include <stdio.h>
#include <string.h>

#include "renderer/base/json.h"
#include "server/grading/grade.h"
#include "server/grading/gradebook.h"
#include "server/grading/reports.h"
#include "server/http/access.h"
#include "server/http/multipart.h"
#include "server/routes/grading.h"
#include "server/routes/routes.h"

const char *const submission_query[] = {"format", NULL};
const char *const attempts_query[] = {"student", NULL};
const char *const assignment_query[] = {"version", NULL};

/* An assignment in use by one request. It starts as {0}, but for the `version` wanted. */
typedef struct {
    Assignment assignment;
    Grader grader;
    Buffer text;
    size_t version, reserved;
} Session;

static bool session_read(Session *s, const Request *request, Bytes text, const Runner *runner,
                         Error *error)
{
    const Service *service = request->service;
    if (!grading_begin(request, text.size, runner, &s->grader, error))
        return false;
    s->reserved = text.size;
    return assignment_read(text, NULL, &service->limits, runner, &s->assignment, error);
}

static bool fail_to_find(const Request *request, Error *error)
{
    return error->kind == ERROR_NOT_FOUND &&
           error_set(error, ERROR_NOT_FOUND, "there is no such assignment as \"%s\"",
                     request->name);
}

static bool session_load(Session *s, const Request *request, const Runner *runner, Error *error)
{
    size_t wanted = s->version;
    if (store_assignment_get(request->service->store, request->name, &s->version, &s->text, error))
        return session_read(s, request, buffer_bytes(&s->text), runner, error);
    if (wanted > 0 && error->kind == ERROR_NOT_FOUND)
        return error_set(error, ERROR_NOT_FOUND, "there is no version %zu of \"%s\"", wanted,
                         request->name);
    return fail_to_find(request, error);
}

/* Frees the session and returns `ok`. */
static bool session_end(Session *s, const Request *request, bool ok, Error *error)
{
    if (!ok && !request->staff)
        assignment_conceal(&s->assignment, error);
    assignment_free(&s->assignment);
    buffer_free(&s->text);
    if (s->reserved > 0)
        grading_end(request, s->reserved);
    return ok;
}

/* What a reply holds depends on the token, so no cache in between may keep it. */
static void forbid_caching(Reply *reply)
{
    reply_header(reply, "Cache-Control", "no-store");
}

static bool reply_assignment(const Request *request, const Session *s, unsigned status,
                             Reply *reply, Error *error)
{
    json_t *json = json_pack("{ss sI}", "name", request->name, "version", (json_int_t)s->version);
    if (json_object_update_new(json, assignment_describe(&s->assignment, request->staff)) != 0) {
        json_decref(json);
        return error_no_memory(error);
    }
    forbid_caching(reply);
    return reply_json(reply, status, json, error);
}

static bool check_name(const char *name, Error *error)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    enum { LONGEST = 100 };
    return (name[strspn(name, allowed)] == 0 && name[0] != '.' && strlen(name) <= LONGEST) ||
           error_set(
               error, ERROR_SYNTAX,
               "an assignment's name is up to %d letters, digits, dashes, underscores and dots",
               LONGEST);
}

/* Written out again, so that spacing and the order of keys make no new version. */
static bool save(Session *s, const Request *request, bool *created, Error *error)
{
    json_t *document = s->assignment.document;
    json_object_del(document, "name");
    json_object_del(document, "version");
    json_object_del(document, "max_score");
    return (json_write(document, JSON_COMPACT | JSON_SORT_KEYS, &s->text) ||
            error_no_memory(error)) &&
           store_assignment_put(request->service->store, request->name, buffer_bytes(&s->text),
                                &s->version, created, error);
}

bool handle_assignment_put(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Session s = {0};
    bool created = false;
    bool ok = check_name(request->name, error) &&
              session_read(&s, request, request->body, runner, error) &&
              assignment_check(&s.grader, &s.assignment, error) &&
              save(&s, request, &created, error) &&
              reply_assignment(request, &s, created ? 201 : 200, reply, error);
    if (ok && created)
        reply_header_printf(reply, "Location", "/v1/assignments/%s", request->name);
    return session_end(&s, request, ok, error);
}

/* An older version may show a test that has since been hidden, so it is for staff alone. */
bool handle_assignment_get(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    int version = 0;
    if (!request_query_integer(request, "version", 1, INT32_MAX, &version, error))
        return false;
    if (version > 0 && !request->staff) {
        access_refuse(reply, ACCESS_STAFF);
        return true;
    }
    Session s = {.version = (size_t)version};
    bool ok = session_load(&s, request, runner, error) &&
              reply_assignment(request, &s, 200, reply, error);
    return session_end(&s, request, ok, error);
}

bool handle_assignment_delete(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    reply->status = 204;
    return store_assignment_delete(request->service->store, request->name, error) ||
           fail_to_find(request, error);
}

typedef struct {
    Multipart form;
    char student[STUDENT_SIZE]; /* empty for practice */
    int format;
} Submission;

/* The format may be in the query or in the form. */
static bool read_format(const Request *request, Submission *submission, Error *error)
{
    const Part *part = multipart_find(&submission->form, "format");
    if (!part)
        return request_query_choice(request, "format", report_format_names, &submission->format,
                                    error);
    char value[32];
    snprintf(value, sizeof value, "%.*s", (int)part->contents.size, part->contents.data);
    return request_read_choice("form", "format", value, report_format_names, &submission->format,
                               error);
}

static bool is_graded(const Submission *submission, const Test *test)
{
    return !test->hidden || submission->student[0];
}

/* Lists the fields that no graded test is named for; in practice a hidden test's looks like any. */
static bool note_ignored(const Submission *submission, const Assignment *assignment, json_t *grade)
{
    json_t *ignored = json_array();
    bool ok = json_object_set_new(grade, "ignored", ignored) == 0;
    for (size_t i = 0; ok && i < submission->form.count; i++) {
        const char *name = submission->form.parts[i].name;
        bool used = strcmp(name, "student") == 0 || strcmp(name, "format") == 0;
        for (const Test *t = assignment->tests; t < assignment->tests + assignment->count; t++)
            used |= is_graded(submission, t) && strcmp(name, t->name) == 0;
        ok = used || json_array_append_new(ignored, json_string(name)) == 0;
    }
    return ok;
}

static bool grade_tests(Session *s, const Submission *submission, json_t *grade, Error *error)
{
    for (size_t i = 0; i < s->assignment.count; i++) {
        const Test *test = &s->assignment.tests[i];
        const Part *image = multipart_find(&submission->form, test->name);
        if (is_graded(submission, test) &&
            !(image ? grade_add_image(&s->grader, grade, test, image->contents,
                                      submission->format == REPORT_HTML, error)
                    : grade_add_failure(grade, test, "missing_image",
                                        "No image was sent in a field with this test's name.", NULL,
                                        error)))
            return false;
    }
    return note_ignored(submission, &s->assignment, grade) || error_no_memory(error);
}

static bool grade_submission(const Request *request, const Submission *submission, Reply *reply,
                             const Runner *runner, Error *error)
{
    Session s = {0};
    json_t *grade = NULL;
    bool ok = session_load(&s, request, runner, error) &&
              ((grade = grade_create(&s.assignment)) || error_no_memory(error)) &&
              grade_tests(&s, submission, grade, error) &&
              (!submission->student[0] ||
               gradebook_record(request->service->store, request->name, s.version,
                                submission->student, grade, error)) &&
              report_write(submission->format, grade, &reply->body, error);
    reply->type = report_media_type(submission->format);
    forbid_caching(reply);
    json_decref(grade);
    return session_end(&s, request, ok, error);
}

bool handle_submission_post(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Submission submission = {.format = REPORT_JSON};
    bool ok = multipart_read(request->content_type, request->body, &submission.form, error) &&
              read_format(request, &submission, error);
    const Part *student = ok ? multipart_find(&submission.form, "student") : NULL;
    if (student && !request->staff)
        access_refuse(reply, ACCESS_STAFF);
    else if (ok)
        ok = (!student || gradebook_read_student(student->contents, submission.student, error)) &&
             grade_submission(request, &submission, reply, runner, error);
    multipart_free(&submission.form);
    return ok;
}

/* Grades outlive their assignment, whose first version is kept for ever. */
static bool check_ever_existed(const Request *request, Error *error)
{
    Buffer text = {0};
    size_t version = 1;
    bool found =
        store_assignment_get(request->service->store, request->name, &version, &text, error);
    buffer_free(&text);
    return found || fail_to_find(request, error);
}

bool handle_submissions_get(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    json_t *grades = check_ever_existed(request, error)
                         ? gradebook_list(request->service->store, request->name,
                                          request_query(request, "student"), error)
                         : NULL;
    forbid_caching(reply);
    return grades && reply_json(reply, 200, json_pack("{so}", "submissions", grades), error);
}

bool handle_grades(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    if (!check_ever_existed(request, error) ||
        !gradebook_write_csv(request->service->store, request->name, &reply->body, error))
        return false;
    reply->type = "text/csv; charset=utf-8; header=present";
    reply_header_printf(reply, "Content-Disposition", "attachment; filename=\"%s-grades.csv\"",
                        request->name);
    forbid_caching(reply);
    return true;
}

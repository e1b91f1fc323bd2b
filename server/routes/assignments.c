/* Assignments, the submissions to them and their grades. Only staff ever get a hidden test, or any
 * sign that there is one. */
#include <nettle/memxor.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/json.h"
#include "server/grading/grade.h"
#include "server/grading/gradebook.h"
#include "server/grading/prerender.h"
#include "server/grading/reports.h"
#include "server/http/access.h"
#include "server/http/multipart.h"
#include "server/routes/grading.h"
#include "server/routes/routes.h"
#include "server/work/clock.h"

const char *const submission_query[] = {"format", NULL};
const char *const attempts_query[] = {"student", NULL};
const char *const assignment_query[] = {"version", NULL};

/* An assignment in use by one request. It starts as {0}, but for the `version` wanted. */
typedef struct {
    Assignment assignment;
    Grader grader;
    Buffer text;
    size_t version;
} Session;

static bool session_read(Session *s, const Request *request, Bytes text, const Runner *runner,
                         Error *error)
{
    return assignment_read(text, NULL, &request->service->limits, runner, &s->assignment, error);
}

static bool fail_to_find(const Request *request, Error *error)
{
    return error->kind == ERROR_NOT_FOUND &&
           error_set(error, ERROR_NOT_FOUND, "there is no such assignment as \"%s\"",
                     request->name);
}

static bool session_load(Session *s, const Request *request, const Runner *runner, Error *error)
{
    Store *store = request->service->store;
    size_t wanted = s->version, size;
    if (store_assignment_size(store, request->name, &s->version, &size, error))
        return grading_begin(request, size, runner, &s->grader, error) &&
               store_assignment_get(store, request->name, &s->version, &s->text, error) &&
               session_read(s, request, buffer_bytes(&s->text), runner, error);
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

/* Staff and students are shown different things, which must not share a tag. */
static Digest etag_of(const Request *request, size_t version)
{
    char text[REQUEST_NAME_SIZE + 32];
    snprintf(text, sizeof text, "%s %zu %d", request->name, version, request->staff);
    return digest_of(bytes_of_string(text));
}

/* If-Match and If-None-Match, which the store tests in one step with the change. */
typedef struct {
    const Request *request;
    bool has_failed;
} Conditions;

static bool conditions_hold(void *context, size_t version, Error *error)
{
    Conditions *c = context;
    Digest etag = etag_of(c->request, version);
    const Digest *current = version ? &etag : NULL;
    c->has_failed =
        !request_matches(c->request, current) || !request_matches_none(c->request, current);
    if (c->has_failed && version == 0)
        return error_set(error, ERROR_INVALID,
                         "there is no such assignment, and If-Match needs one");
    return !c->has_failed || error_set(error, ERROR_INVALID,
                                       "the assignment has version %zu, which If-Match or "
                                       "If-None-Match rules out; nothing was changed",
                                       version);
}

static bool reply_if_failed(const Conditions *conditions, Reply *reply, const Error *error)
{
    if (conditions->has_failed)
        reply_problem(reply, 412, "%s", error->detail);
    return conditions->has_failed;
}

/* Written out again, so that spacing and the order of keys make no new version. */
static bool save(Session *s, const Request *request, Conditions *conditions, bool *created,
                 Error *error)
{
    json_t *document = s->assignment.document;
    json_object_del(document, "name");
    json_object_del(document, "version");
    json_object_del(document, "max_score");
    return (json_write(document, JSON_COMPACT | JSON_SORT_KEYS, &s->text) ||
            error_no_memory(error)) &&
           store_assignment_put(request->service->store, request->name, buffer_bytes(&s->text),
                                &(Precondition){conditions_hold, conditions}, &s->version, created,
                                error);
}

bool handle_assignment_put(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Session s = {0};
    Conditions conditions = {request, false};
    bool created = false;
    bool ok = check_name(request->name, error) &&
              grading_begin(request, request->body.size, runner, &s.grader, error) &&
              session_read(&s, request, request->body, runner, error) &&
              assignment_check(&s.grader, &s.assignment, error) &&
              save(&s, request, &conditions, &created, error) &&
              reply_assignment(request, &s, created ? 201 : 200, reply, error);
    if (ok && created)
        reply_header_printf(reply, "Location", "/v1/assignments/%s", request->name);
    if (ok)
        prerenders_ask(request->service->prerenders, request->name, s.version);
    return session_end(&s, request, ok, error) || reply_if_failed(&conditions, reply, error);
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
    reply->etag = etag_of(request, s.version);
    return session_end(&s, request, ok, error);
}

bool handle_assignment_delete(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    Conditions conditions = {request, false};
    if (!store_assignment_delete(request->service->store, request->name,
                                 &(Precondition){conditions_hold, &conditions}, error))
        return reply_if_failed(&conditions, reply, error) || fail_to_find(request, error);
    prerenders_ask(request->service->prerenders, request->name, 0);
    reply->status = 204;
    return true;
}

typedef struct {
    Multipart form;
    char student[STUDENT_SIZE]; /* empty for practice */
    int format;
    Receipt receipt;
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
    Evidence evidence = {&s->assignment, .borrows = true};
    bool ok = true;
    for (size_t i = 0; ok && i < s->assignment.count; i++) {
        const Test *test = &s->assignment.tests[i];
        const Part *image = multipart_find(&submission->form, test->name);
        ok = !is_graded(submission, test) ||
             (image ? grade_add_image(&s->grader, grade, test, image->contents,
                                      submission->format == REPORT_HTML, &evidence, error)
                    : grade_add_failure(grade, test, "missing_image",
                                        "No image was sent in a field with this test's name. The "
                                        "field's name has no extension such as .png.",
                                        NULL, error));
    }
    ok = ok && evidence_weigh(&evidence, &s->grader, grade, error);
    evidence_free(&evidence);
    return ok && (note_ignored(submission, &s->assignment, grade) || error_no_memory(error));
}

/* A form's boundary and the order of its fields may change from one try to the next. */
static bool read_receipt(const Request *request, Submission *submission, Error *error)
{
    Receipt *receipt = &submission->receipt;
    if (!request_receipt_key(request, &receipt->key, error))
        return false;
    uint8_t mixed[SHA256_DIGEST_SIZE] = {0}, field[SHA256_DIGEST_SIZE];
    for (size_t i = 0; receipt->key.hex[0] && i < submission->form.count; i++) {
        const Part *part = &submission->form.parts[i];
        if (strcmp(part->name, "format") == 0)
            continue;
        struct sha256_ctx state;
        sha256_init(&state);
        sha256_update(&state, strlen(part->name) + 1, (const uint8_t *)part->name);
        sha256_update(&state, part->contents.size, part->contents.data);
        sha256_digest(&state, sizeof field, field);
        memxor(mixed, field, sizeof mixed);
    }
    receipt->request = digest_of((Bytes){mixed, sizeof mixed});
    return true;
}

/* Sets `*grade` to a new one, or leaves it NULL if a twin of this request was recorded first. */
static bool grade_anew(const Request *request, const Submission *submission, json_t **grade,
                       const Runner *runner, Error *error)
{
    const Service *service = request->service;
    Session s = {0};
    bool loaded = session_load(&s, request, runner, error);
    if (loaded)
        prerenders_ask(service->prerenders, request->name, s.version);
    bool ok = loaded && ((*grade = grade_create(&s.assignment)) || error_no_memory(error)) &&
              grade_tests(&s, submission, *grade, error) &&
              (!submission->student[0] ||
               gradebook_record(service->store, request->name, s.version, submission->student,
                                &submission->receipt, *grade, error));
    if (loaded && !ok && error->kind == ERROR_STOPPED && clock_now() >= request->deadline)
        prerenders_insist(service->prerenders, request->name, s.version);
    if (ok && submission->student[0] && !json_object_get(*grade, "attempt")) {
        json_decref(*grade);
        *grade = NULL;
    }
    return session_end(&s, request, ok, error);
}

static bool grade_submission(const Request *request, const Submission *submission, Reply *reply,
                             const Runner *runner, Error *error)
{
    Store *store = request->service->store;
    json_t *recorded = NULL, *fresh = NULL;
    bool ok = gradebook_recall(store, request->name, &submission->receipt, &recorded, error) &&
              (recorded || grade_anew(request, submission, &fresh, runner, error)) &&
              (recorded || fresh ||
               gradebook_recall(store, request->name, &submission->receipt, &recorded, error)) &&
              report_write(submission->format, recorded ? recorded : fresh, &reply->body, error);
    reply->type = report_media_type(submission->format);
    forbid_caching(reply);
    if (recorded)
        reply_header(reply, "Idempotent-Replayed", "true");
    json_decref(recorded);
    json_decref(fresh);
    return ok;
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
             (!student || read_receipt(request, &submission, error)) &&
             grade_submission(request, &submission, reply, runner, error);
    multipart_free(&submission.form);
    return ok;
}

/* Grades outlive their assignment, whose first version is kept for ever. */
static bool check_ever_existed(const Request *request, Error *error)
{
    return store_assignment_size(request->service->store, request->name, &(size_t){1}, &(size_t){0},
                                 error) ||
           fail_to_find(request, error);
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

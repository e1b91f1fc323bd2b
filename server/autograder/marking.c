#include "server/autograder/marking.h"

#include <string.h>

#include "server/autograder/image_search.h"
#include "server/work/clock.h"

typedef struct {
    const Scheme *scheme;
    Grader *grader;
    Observer observer;
    json_t *grade;
    double deadline;
    Workspace workspace;
    ImageSearch search;
    Evidence evidence;
} Marking;

bool scheme_check(const Scheme *scheme, const Limits *limits, Error *error)
{
    const Assignment *assignment = scheme->assignment;
    bool is_isolated = isolation_is_on(scheme->isolation);
    for (const Test *test = assignment->tests; test < assignment->tests + assignment->count; test++)
        if (scheme_grades(scheme, test) &&
            !program_check(scheme->program, test, is_isolated, limits, error))
            return false;
    return true;
}

static bool fail_every_test(const Scheme *scheme, json_t *grade, const char *code,
                            const char *message, Error *error)
{
    const Assignment *assignment = scheme->assignment;
    for (const Test *test = assignment->tests; test < assignment->tests + assignment->count; test++)
        if (scheme_grades(scheme, test) &&
            !grade_add_failure(grade, test, code, message, NULL, error))
            return false;
    return true;
}

json_t *marking_begin(const Scheme *scheme, Error *error)
{
    json_t *grade = grade_create(scheme->assignment);
    if (grade ? fail_every_test(scheme, grade, "not_run",
                                "Grading ran out of time, or was stopped, before this test.", error)
              : error_no_memory(error))
        return grade;
    json_decref(grade);
    return NULL;
}

static bool record(const Marking *m, Error *error)
{
    return !m->observer.record || m->observer.record(m->observer.context, m->grade, error);
}

static bool add_remarks(json_t *grade, const char *key, const StringList *sentences, Error *error)
{
    for (size_t i = 0; i < sentences->count; i++)
        if (!grade_remark(grade, key, error, "%s", sentences->items[i]))
            return false;
    return true;
}

static bool judge(Marking *m, const Test *test, const Handin *handin, Error *error)
{
    Bytes image = buffer_bytes(&handin->image);
    if (handin->code
            ? !grade_add_failure(m->grade, test, handin->code, handin->message,
                                 (const char *)handin->log.data, error)
            : !grade_add_image(m->grader, m->grade, test, image, false, &m->evidence, error))
        return false;
    json_t *entry = grade_find_test(m->grade, test->name);
    if (handin->doubt[0] && !grade_remark(entry, "review", error, "%s", handin->doubt))
        return false;
    const Observer *observer = &m->observer;
    return handin->code ||
           ((!handin->message[0] || grade_remark(entry, "notes", error, "%s", handin->message)) &&
            (!observer->wants_picture || !observer->wants_picture(observer->context, entry) ||
             grade_add_picture(m->grader, m->grade, test, image, error)));
}

static bool mark_test(Marking *m, const Test *test, Error *error)
{
    const Program *program = m->scheme->program;
    const Limits *limits = m->grader->limits;
    Handin handin = {0};
    bool ok = (program->run.count > 0
                   ? program_run(program, &m->workspace, test, limits, m->deadline, &handin, error)
                   : image_search_take(&m->search, test, limits, &handin, error)) &&
              judge(m, test, &handin, error) && record(m, error);
    handin_free(&handin);
    return ok;
}

/* Hidden tests come last. Else a program could keep a hidden scene, and print it during a test
 * whose log the student sees. */
static bool mark_tests(Marking *m, Error *error)
{
    const Assignment *assignment = m->scheme->assignment;
    for (size_t i = 0; i < 2 * assignment->count; i++) {
        bool is_second_round = i >= assignment->count;
        const Test *test = &assignment->tests[is_second_round ? i - assignment->count : i];
        if (test->hidden != is_second_round || !scheme_grades(m->scheme, test))
            continue;
        if (clock_now() >= m->deadline)
            return grade_remark(m->grade, "review", error,
                                "The limit of %g s for all the tests was reached.",
                                m->scheme->seconds);
        if (!mark_test(m, test, error))
            return false;
    }
    return true;
}

/* The build's log goes on the grade, once. */
static bool build(Marking *m, bool *is_built, Error *error)
{
    Handin handin = {0};
    bool ok = program_build(m->scheme->program, &m->workspace, m->deadline, &handin, error);
    *is_built = !handin.code;
    if (ok && handin.code)
        ok = fail_every_test(m->scheme, m->grade, handin.code, handin.message, error) &&
             (!handin.doubt[0] || grade_remark(m->grade, "review", error, "%s", handin.doubt)) &&
             (handin.log.size == 0 ||
              json_object_set_new(m->grade, "log", json_string((char *)handin.log.data)) == 0 ||
              error_no_memory(error));
    handin_free(&handin);
    return ok;
}

static bool mark_images(Marking *m, const Submission *submission, Error *error)
{
    bool ok = image_search_begin(&m->search, submission, m->scheme->assignment, error) &&
              mark_tests(m, error);
    image_search_end(&m->search);
    return ok;
}

/* With a build and no program to run, the images are among what the build left. */
static bool mark_built_images(Marking *m, const Submission *submission, const char *folder,
                              Error *error)
{
    Submission built = submission_begin(submission->intake, m->grader->runner);
    bool ok = submission_add(&built, folder, "", error) && mark_images(m, &built, error);
    submission_free(&built);
    return ok;
}

static bool mark_program(Marking *m, Submission *submission, Error *error)
{
    const Scheme *scheme = m->scheme;
    const char *outside = scheme->in_place;
    bool is_built = true;
    bool ok = program_open_workspace(scheme->program, scheme->assignment, scheme->isolation,
                                     outside ? NULL : submission, &m->workspace, error);
    m->workspace.runner = m->grader->runner;
    ok = ok && (scheme->program->build.count == 0 || build(m, &is_built, error)) &&
         (!is_built ||
          (scheme->program->run.count > 0
               ? mark_tests(m, error)
               : mark_built_images(m, submission, outside ? outside : m->workspace.copy, error)));
    workspace_close(&m->workspace);
    return ok;
}

bool marking_run(const Scheme *scheme, Grader *grader, Submission *submission, Observer observer,
                 json_t *grade, Error *error)
{
    Marking m = {scheme,
                 grader,
                 observer,
                 grade,
                 .deadline = clock_now() + scheme->seconds,
                 .evidence = {.assignment = scheme->assignment}};
    grader->cutoff = m.deadline;
    if (!record(&m, error))
        return false;
    bool is_lost = submission->names.count == 0 && submission->problems.count > 0;
    bool ok = (is_lost ? fail_every_test(scheme, grade, "unreadable_submission",
                                         submission->problems.items[0], error)
               : scheme_has_commands(scheme) ? mark_program(&m, submission, error)
                                             : mark_images(&m, submission, error)) &&
              evidence_weigh(&m.evidence, grader, grade, error) &&
              add_remarks(grade, "notes", &submission->notes, error) &&
              add_remarks(grade, "review", &submission->problems, error) && record(&m, error);
    evidence_free(&m.evidence);
    return ok;
}

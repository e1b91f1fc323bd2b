#include "server/autograder/class_run.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "server/autograder/tree.h"

enum { MOST_REVIEW_PICTURES = 60 };

typedef struct {
    ClassRun *run;
    const Grader *grader;
    pthread_mutex_t lock; /* guards the rest, and the run's counts */
    size_t next, done, review_pictures;
    json_t *examples; /* {mistake: the fewest findings in a picture of it so far} */
    bool has_failed;
    Error error;
} Work;

/* The best example of a mistake is an image with no other. */
static bool is_better_example(Work *work, const json_t *entry)
{
    json_t *diagnosis = json_object_get(entry, "diagnosis"), *finding;
    size_t i, count = json_array_size(diagnosis);
    bool is_better = false;
    json_array_foreach(diagnosis, i, finding) {
        char name[MISTAKE_NAME_SIZE];
        if (!class_mistake_name(finding, name))
            continue;
        json_t *fewest = json_object_get(work->examples, name);
        if (!fewest || (json_int_t)count < json_integer_value(fewest))
            is_better |=
                json_object_set_new(work->examples, name, json_integer((json_int_t)count)) == 0;
    }
    return is_better;
}

static bool wants_picture(void *context, const json_t *entry)
{
    Work *work = context;
    pthread_mutex_lock(&work->lock);
    bool is_wanted =
        work->run->with_pictures &&
        (is_better_example(work, entry) ||
         (json_object_get(entry, "review") && work->review_pictures++ < MOST_REVIEW_PICTURES));
    pthread_mutex_unlock(&work->lock);
    return is_wanted ||
           (work->run->feedback && !member_flag(entry, "pass") && !member_flag(entry, "hidden"));
}

/* The copy shares its notes with the whole grade, which must not change. */
static bool note_hidden_tests(json_t *visible, Error *error)
{
    json_t *notes = json_object_get(visible, "notes");
    return (!notes || json_object_set_new(visible, "notes", json_copy(notes)) == 0 ||
            error_no_memory(error)) &&
           grade_remark(visible, "notes", error,
                        "This score leaves out the tests that only staff can see.");
}

static bool write_feedback(const char *folder, const json_t *grade, Error *error)
{
    char name[NAME_MAX - 8];
    snprintf(name, sizeof name, "%s", member_text(grade, "student"));
    for (char *slash = name; (slash = strchr(slash, '/'));)
        *slash = '_';
    char *path = string_printf("%s/%s.html", folder, name);
    json_t *visible = grade_for_student(grade);
    Buffer page = {0};
    bool hides = json_array_size(json_object_get(visible, "tests")) <
                 json_array_size(json_object_get(grade, "tests"));
    bool ok = ((path && visible) || error_no_memory(error)) &&
              (!hides || note_hidden_tests(visible, error)) &&
              report_write(REPORT_HTML, visible, &page, error) &&
              tree_write_file(path, buffer_bytes(&page), 0666, error);
    buffer_free(&page);
    json_decref(visible);
    free(path);
    return ok;
}

static Digest key_of(const ClassRun *run, const Student *student, const Submission *submission)
{
    Digest files = submission_digest(submission);
    const char *parts[] = {run->settings.hex, run->roster->stamp.hex, student->name, files.hex};
    struct sha256_ctx state;
    sha256_init(&state);
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        sha256_update(&state, strlen(parts[i]) + 1, (const uint8_t *)parts[i]);
    return digest_finish(&state);
}

typedef struct {
    bool is_resumed, is_unfinished;
    Error problem;
} Progress;

/* A failure of ours with one student is written on that student's grade, and the rest go on. */
static bool grade_student(Work *work, size_t index, Submission *submission, json_t **grade,
                          Progress *progress, Error *error)
{
    const ClassRun *run = work->run;
    const Student *student = &run->roster->students[index];
    JournalEntry *entry = &run->entries[index];
    Error *problem = &progress->problem;
    bool is_gathered = student_gather(student, submission, problem);
    Digest key = key_of(run, student, submission);
    if ((progress->is_resumed = is_gathered && journal_find(run->journal, &key, entry)))
        return (*grade = journal_read(run->journal, *entry, error)) != NULL;
    if (!(*grade = marking_begin(run->scheme, error)))
        return false;
    if (json_object_set_new(*grade, "student", json_string(student->name)) != 0)
        return error_no_memory(error);
    Grader grader = *work->grader;
    Observer observer = {.wants_picture = wants_picture, .context = work};
    progress->is_unfinished =
        !is_gathered || !marking_run(run->scheme, &grader, submission, observer, *grade, problem);
    if (!runner_keep_going(grader.runner))
        return error_stopped(error);
    return (!progress->is_unfinished ||
            grade_remark(*grade, "review", error, "Candela could not finish grading: %s.",
                         problem->detail)) &&
           journal_add(run->journal, progress->is_unfinished ? NULL : &key, *grade, entry, error);
}

static void count_student(Work *work, const json_t *grade, Progress progress)
{
    ClassRun *run = work->run;
    run->resumed += progress.is_resumed;
    run->unfinished += progress.is_unfinished;
    if (progress.is_unfinished)
        run->problem = progress.problem;
    run->imperfect += grade_count_failed(grade) > 0;
    work->done++;
    if (run->progress)
        run->progress(run->context, work->done, run->resumed, run->roster->count);
}

static void take_students(void *argument, size_t lane)
{
    (void)lane;
    Work *work = argument;
    const ClassRun *run = work->run;
    pthread_mutex_lock(&work->lock);
    while (!work->has_failed && work->next < run->roster->count) {
        size_t index = work->next++;
        pthread_mutex_unlock(&work->lock);
        Submission submission = submission_begin(run->intake, work->grader->runner);
        json_t *grade = NULL;
        Progress progress = {0};
        Error error;
        bool ok = grade_student(work, index, &submission, &grade, &progress, &error) &&
                  (!run->feedback || write_feedback(run->feedback, grade, &error));
        submission_free(&submission);
        pthread_mutex_lock(&work->lock);
        if (ok)
            count_student(work, grade, progress);
        else if (!work->has_failed)
            work->error = error;
        work->has_failed |= !ok;
        json_decref(grade);
    }
    pthread_mutex_unlock(&work->lock);
}

/* Without a sandbox, two programs of one user could read and kill each other. */
static size_t count_lanes(const Scheme *scheme, const Runner *runner)
{
    const Isolation *isolation = scheme->isolation;
    return scheme_has_commands(scheme) && isolation->user && !isolation->is_sandbox
               ? 1
               : runner_threads(runner);
}

bool class_run(ClassRun *run, const Grader *grader, Error *error)
{
    Work work = {run, grader, PTHREAD_MUTEX_INITIALIZER, .examples = json_object()};
    run->entries = calloc(run->roster->count, sizeof *run->entries);
    bool ok = (run->entries && work.examples) || error_no_memory(error);
    if (ok)
        runner_spread(grader->runner, count_lanes(run->scheme, grader->runner), take_students,
                      &work);
    json_decref(work.examples);
    if (work.has_failed)
        *error = work.error;
    return ok && !work.has_failed;
}

void class_run_free(ClassRun *run)
{
    free(run->entries);
}

static json_t *read_grade(void *context, size_t index, Error *error)
{
    const ClassRun *run = context;
    return journal_read(run->journal, run->entries[index], error);
}

ClassGrades class_run_grades(ClassRun *run)
{
    return (ClassGrades){run->scheme->assignment->title, run->roster->count, read_grade, run};
}

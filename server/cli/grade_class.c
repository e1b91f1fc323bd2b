/* candela grade --class */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "renderer/base/json.h"
#include "server/autograder/class_run.h"
#include "server/autograder/tree.h"
#include "server/cli/grade_settings.h"
#include "server/cli/interrupt.h"
#include "server/cli/output.h"
#include "server/cli/progress.h"
#include "server/cli/report.h"
#include "server/grading/test_data.h"
#include "server/version.h"

/* An export may unpack to this many times what one student may hand in. */
enum { EXPORT_SHARES = 32 };

static void append_field(Buffer *text, const char *value)
{
    buffer_printf(text, "%s%c", value ? value : "", 0);
}

static void append_list(Buffer *text, const OptionList *list)
{
    for (size_t i = 0; i < list->count; i++)
        append_field(text, list->items[i]);
    append_field(text, NULL);
}

static void append_digest(Buffer *text, Digest digest)
{
    append_field(text, digest.hex);
}

/* Over all that can change a grade, but for the student's own files. */
static bool digest_settings(const GradeSettings *s, const Assignment *assignment, Digest *digest,
                            Error *error)
{
    const ProgramOptions *p = &s->programs;
    const char *const fields[] = {CANDELA_VERSION,   p->build, p->run,      p->program.extension,
                                  p->program.writes, s->user,  s->feedback, s->intake.encoding};
    Buffer text = {0};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        append_field(&text, fields[i]);
    append_list(&text, &p->variables);
    append_list(&text, &s->exposed);
    buffer_printf(&text, "%d %g %g %zu %zu %zu %zu %zu %d %d %d", RENDERER_VERSION,
                  p->program.seconds, p->total_seconds, p->most.memory, p->most.disk,
                  p->most.threads, s->intake.most.bytes, s->intake.most.files, s->sandbox,
                  s->visible_only, grade_wants_pictures(s));
    buffer_append(&text, &s->limits, sizeof s->limits);
    for (size_t i = 0; i < assignment->count; i++) {
        const TestData *data = assignment->tests[i].data;
        append_digest(&text, data->scene ? scene_digest(data->scene) : (Digest){0});
        append_digest(&text, digest_of(buffer_bytes(&data->reference)));
        append_digest(&text, digest_of(buffer_bytes(&data->mask)));
    }
    bool ok = (json_write(assignment->document, JSON_SORT_KEYS, &text) && !text.failed) ||
              error_no_memory(error);
    *digest = digest_of(buffer_bytes(&text));
    buffer_free(&text);
    return ok;
}

/* One for each pair of an assignment and a class, in the user's cache. To free, or NULL. */
static char *name_journal(const GradeSettings *settings)
{
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    bool has_cache = cache && cache[0] == '/';
    char *first = path_absolute(settings->assignment),
         *second = path_absolute(settings->class_path);
    char *pair = first && second ? string_printf("%s\n%s", first, second) : NULL;
    Digest digest = digest_of(bytes_of_string(pair ? pair : ""));
    char *path = pair && (has_cache || (home && home[0]))
                     ? string_printf("%s%s/candela/class-%.32s", has_cache ? cache : home,
                                     has_cache ? "" : "/.cache", digest.hex)
                     : NULL;
    free(first);
    free(second);
    free(pair);
    return path;
}

/* Where the cache cannot be used, the journal is a file without a name, and `*path` is NULL. */
static Journal *open_journal(const GradeSettings *settings, char **path, Error *error)
{
    error_set(error, ERROR_SYSTEM, "HOME is not set");
    Journal *journal =
        (*path = name_journal(settings)) ? journal_open(*path, settings->restart, error) : NULL;
    if (journal)
        return journal;
    free(*path);
    *path = NULL;
    error_set(error, error->kind, "if this run is interrupted, it cannot go on: %s", error->detail);
    report_warning(settings->class_path, error->detail);
    char *folder = tree_create_scratch(error);
    char *spare = folder ? string_printf("%s/grades", folder) : NULL;
    if (spare)
        journal = journal_open(spare, true, error);
    else if (folder)
        error_no_memory(error);
    tree_remove(folder);
    free(folder);
    free(spare);
    return journal;
}

static void show_progress(void *bar, size_t done, size_t resumed, size_t total)
{
    char label[64];
    snprintf(label, sizeof label, "%zu of %zu students, ", done, total);
    progress_bar_show(bar, done, resumed, total, label);
}

static bool save(const char *path, ReportFormat format, ClassRun *run)
{
    ClassGrades grades = class_run_grades(run);
    Output output = output_of(path);
    Error error;
    bool ok = class_report_write(format, &grades, (Sink){output_append, &output}, &error) &&
              output_finish(&output, &error);
    if (!ok)
        report_error(path, &error);
    output_free(&output);
    return ok;
}

static int grade_and_save(const GradeSettings *settings, ClassRun *run, const Grader *grader,
                          bool can_go_on)
{
    ProgressBar bar = progress_bar_begin();
    run->progress = settings->quiet ? NULL : show_progress;
    run->context = &bar;
    Error error;
    bool ok = class_run(run, grader, &error);
    progress_bar_end(&bar);
    run->context = NULL;
    if (!ok && can_go_on && interrupt_has_come())
        error_set(&error, ERROR_STOPPED, "interrupted; the same command goes on from here");
    if (!ok)
        return report_error(settings->class_path, &error);
    if (run->resumed > 0 && !settings->quiet)
        fprintf(stderr, "%zu of the %zu grades are from an interrupted run.\n", run->resumed,
                run->roster->count);
    if (!save(settings->output, settings->format, run) ||
        (settings->page && !save(settings->page, REPORT_HTML, run)))
        return STATUS_BAD_INPUT;
    if (run->unfinished == 0)
        return run->imperfect > 0 ? STATUS_FAILED_COMPARISON : STATUS_DONE;
    error_set(&error, ERROR_SYSTEM,
              "%zu of the grades could not be finished, and are marked for review: %s",
              run->unfinished, run->problem.detail);
    return report_error(settings->class_path, &error);
}

int grade_class(const GradeSettings *settings, const Scheme *scheme, Grader *grader)
{
    const Intake *intake = &settings->intake;
    Quota most = {EXPORT_SHARES * intake->most.bytes, EXPORT_SHARES * intake->most.files};
    Roster roster;
    ClassRun run = {scheme, &roster, intake, .with_pictures = grade_wants_pictures(settings),
                    .feedback = settings->feedback};
    char *journal_path = NULL;
    Error error;
    bool ok = roster_read(settings->class_path, intake, most, grader->runner, &roster, &error);
    for (size_t i = 0; ok && i < roster.warnings.count; i++)
        report_warning(settings->class_path, roster.warnings.items[i]);
    ok = ok && digest_settings(settings, scheme->assignment, &run.settings, &error) &&
         (run.journal = open_journal(settings, &journal_path, &error));
    int status = ok ? grade_and_save(settings, &run, grader, journal_path != NULL)
                    : report_error(settings->class_path, &error);
    /* The next run grades everyone again: it may find a compiler that this one lacked. */
    if (journal_path && status != STATUS_BAD_INPUT)
        unlink(journal_path);
    free(journal_path);
    journal_close(run.journal);
    class_run_free(&run);
    roster_free(&roster);
    return status;
}

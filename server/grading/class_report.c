#include "server/grading/class_report.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/json.h"
#include "server/grading/grade.h"

bool class_mistake_name(const json_t *finding, char name[MISTAKE_NAME_SIZE])
{
    const char *code = member_text(finding, "code");
    const char *where = strcmp(code, "unexplained") == 0 ? member_text(finding, "where") : "";
    snprintf(name, MISTAKE_NAME_SIZE, "%s%s%s", code, where[0] ? ": " : "", where);
    return !member_flag(finding, "alternative");
}

static bool count_up(json_t *record, const char *key, json_int_t more)
{
    return json_object_set_new(record, key,
                               json_integer((json_int_t)member_number(record, key) + more)) == 0;
}

/* An example should have a picture, and as few other findings as can be. Lower is better. */
static json_int_t rank_example(const json_t *test)
{
    enum { NO_PICTURE = 1000 };
    return (json_int_t)json_array_size(json_object_get(test, "diagnosis")) +
           (json_object_get(test, "picture") ? 0 : NO_PICTURE);
}

static bool note_finding(json_t *mistakes, const json_t *grade, size_t index, const json_t *test,
                         size_t finding)
{
    char name[MISTAKE_NAME_SIZE];
    if (!class_mistake_name(json_array_get(json_object_get(test, "diagnosis"), finding), name))
        return true;
    if (!json_object_get(mistakes, name))
        json_object_set_new(mistakes, name, json_pack("{ss s[]}", "name", name, "students"));
    json_t *mistake = json_object_get(mistakes, name);
    json_t *students = json_object_get(mistake, "students");
    json_t *last = json_array_get(students, json_array_size(students) - 1);
    json_t *example = json_object_get(mistake, "example");
    return count_up(mistake, "images", 1) &&
           ((last && member_number(last, "index") == (double)index) ||
            json_array_append_new(students, json_pack("{sI ss}", "index", (json_int_t)index, "name",
                                                      member_text(grade, "student"))) == 0) &&
           ((example && member_number(example, "rank") <= (double)rank_example(test)) ||
            json_object_set_new(mistake, "example",
                                json_pack("{sI ss sI sI}", "index", (json_int_t)index, "test",
                                          member_text(test, "name"), "finding", (json_int_t)finding,
                                          "rank", rank_example(test))) == 0);
}

static bool note_grade(ClassSummary *summary, json_t *mistakes, const json_t *grade, size_t index)
{
    summary->max_score = fmax(summary->max_score, member_number(grade, "max_score"));
    summary->perfect += grade_count_failed(grade) == 0;
    summary->to_review += grade_needs_review(grade);
    size_t i;
    json_t *test;
    bool ok = true;
    json_array_foreach(json_object_get(grade, "tests"), i, test) {
        const char *name = member_text(test, "name");
        if (!json_object_get(summary->tests, name))
            json_object_set_new(summary->tests, name,
                                json_pack("{sb}", "hidden", member_flag(test, "hidden")));
        ok &= count_up(json_object_get(summary->tests, name), "passed", member_flag(test, "pass"));
        for (size_t f = 0; f < json_array_size(json_object_get(test, "diagnosis")); f++)
            ok &= member_flag(test, "pass") || note_finding(mistakes, grade, index, test, f);
    }
    return ok;
}

static size_t count_students(const json_t *mistake)
{
    return json_array_size(json_object_get(mistake, "students"));
}

static bool sort_mistakes(json_t *mistakes, json_t *sorted)
{
    const char *name;
    json_t *mistake;
    json_object_foreach(mistakes, name, mistake) {
        size_t at = json_array_size(sorted);
        while (at > 0 && count_students(json_array_get(sorted, at - 1)) < count_students(mistake))
            at--;
        if (json_array_insert(sorted, at, mistake) != 0)
            return false;
    }
    return true;
}

static int by_value(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static bool summarise(const ClassGrades *grades, ClassSummary *summary, Error *error)
{
    *summary = (ClassSummary){.tests = json_object(), .mistakes = json_array()};
    json_t *mistakes = json_object();
    double *scores = calloc(grades->count + 1, sizeof *scores);
    bool ok = (summary->tests && summary->mistakes && mistakes && scores) || error_no_memory(error);
    for (size_t i = 0; ok && i < grades->count; i++) {
        json_t *grade = grades->read(grades->context, i, error);
        ok = grade && (note_grade(summary, mistakes, grade, i) || error_no_memory(error));
        scores[i] = member_number(grade, "score");
        summary->mean += scores[i] / (double)grades->count;
        json_decref(grade);
    }
    summary->mean = round(100 * summary->mean) / 100;
    if (ok && grades->count > 0) {
        qsort(scores, grades->count, sizeof *scores, by_value);
        summary->median = (scores[(grades->count - 1) / 2] + scores[grades->count / 2]) / 2;
    }
    ok = ok && (sort_mistakes(mistakes, summary->mistakes) || error_no_memory(error));
    json_decref(mistakes);
    free(scores);
    return ok;
}

bool class_writer_flush(ClassWriter *writer, Error *error)
{
    bool ok = writer->text.failed ? error_no_memory(error)
                                  : writer->text.size == 0 ||
                                        writer->sink.write(writer->sink.context,
                                                           buffer_bytes(&writer->text), error);
    buffer_truncate(&writer->text, 0);
    return ok;
}

bool class_writer_each(ClassWriter *writer,
                       void (*append)(ClassWriter *writer, const json_t *grade, size_t index),
                       Error *error)
{
    for (size_t i = 0; i < writer->grades->count; i++) {
        json_t *grade = writer->grades->read(writer->grades->context, i, error);
        if (!grade)
            return false;
        append(writer, grade, i);
        json_decref(grade);
        if (!class_writer_flush(writer, error))
            return false;
    }
    return true;
}

static void append_line(ClassWriter *writer, const json_t *grade, size_t index)
{
    (void)index;
    char score[64];
    snprintf(score, sizeof score, "%.9g/%.9g", member_number(grade, "score"),
             member_number(grade, "max_score"));
    buffer_printf(&writer->text, "%9s  %s%s\n", score, member_text(grade, "student"),
                  grade_needs_review(grade) ? "  (review)" : "");
}

static void append_reasons(Buffer *text, const json_t *grade, const json_t *record)
{
    size_t i;
    json_t *reason;
    json_array_foreach(json_object_get(record, "review"), i, reason)
        buffer_printf(text, "  %s%s%s: %s\n", member_text(grade, "student"),
                      record == grade ? "" : ", ", member_text(record, "name"),
                      json_string_value(reason));
}

static void append_review(ClassWriter *writer, const json_t *grade, size_t index)
{
    json_t *test;
    append_reasons(&writer->text, grade, grade);
    json_array_foreach(json_object_get(grade, "tests"), index, test)
        append_reasons(&writer->text, grade, test);
}

static bool write_text(ClassWriter *writer, Error *error)
{
    const ClassSummary *summary = &writer->summary;
    size_t i, count = writer->grades->count;
    json_t *mistake;
    if (!class_writer_each(writer, append_line, error))
        return false;
    buffer_printf(&writer->text, "\n%zu student%s: mean %.9g, median %.9g, %zu passed every test\n",
                  count, count == 1 ? "" : "s", summary->mean, summary->median, summary->perfect);
    json_array_foreach(summary->mistakes, i, mistake)
        buffer_printf(&writer->text, "%s%5zu  %s\n", i == 0 ? "\nStudents by mistake:\n" : "",
                      count_students(mistake), member_text(mistake, "name"));
    buffer_printf(&writer->text, "%s", summary->to_review ? "\nFor a person to look at:\n" : "");
    return class_writer_each(writer, append_review, error);
}

static void append_json(ClassWriter *writer, const json_t *grade, size_t index)
{
    json_t *plain = grade_without_pictures(grade);
    buffer_printf(&writer->text, "%s\n    ", index > 0 ? "," : "");
    writer->text.failed |= !plain || !json_write(plain, 0, &writer->text);
    json_decref(plain);
}

static bool write_json(ClassWriter *writer, Error *error)
{
    json_t *title = json_string(writer->grades->title);
    buffer_printf(&writer->text, "{\n  \"title\": ");
    writer->text.failed |= !title || !json_write(title, JSON_ENCODE_ANY, &writer->text);
    json_decref(title);
    buffer_printf(&writer->text, ",\n  \"students\": [");
    bool ok = class_writer_each(writer, append_json, error);
    buffer_printf(&writer->text, "\n  ]\n}\n");
    return ok;
}

static void append_row(ClassWriter *writer, const json_t *grade, size_t index)
{
    (void)index;
    report_append_csv_row(writer->summary.tests, grade, &writer->text);
}

static bool write_csv(ClassWriter *writer, Error *error)
{
    report_append_csv_header(writer->summary.tests, &writer->text);
    return class_writer_each(writer, append_row, error);
}

static void append_suite(ClassWriter *writer, const json_t *grade, size_t index)
{
    (void)index;
    report_append_junit_suite(grade, member_text(grade, "student"), &writer->text);
}

static bool write_junit(ClassWriter *writer, Error *error)
{
    buffer_printf(&writer->text, JUNIT_START);
    bool ok = class_writer_each(writer, append_suite, error);
    buffer_printf(&writer->text, JUNIT_END);
    return ok;
}

static bool (*const writers[REPORT_FORMAT_COUNT])(ClassWriter *writer, Error *error) = {
    [REPORT_TEXT] = write_text,       [REPORT_JSON] = write_json, [REPORT_JUNIT] = write_junit,
    [REPORT_HTML] = class_write_html, [REPORT_CSV] = write_csv,
};

bool class_report_has_format(ReportFormat format)
{
    return writers[format] != NULL;
}

bool class_report_write(ReportFormat format, const ClassGrades *grades, Sink sink, Error *error)
{
    ClassWriter writer = {grades, .sink = sink};
    bool ok = summarise(grades, &writer.summary, error) && writers[format](&writer, error) &&
              class_writer_flush(&writer, error);
    json_decref(writer.summary.tests);
    json_decref(writer.summary.mistakes);
    buffer_free(&writer.text);
    return ok;
}

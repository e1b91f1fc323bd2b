#include "server/grading/reports.h"

#include <string.h>

#include "renderer/base/json.h"
#include "server/grading/csv.h"
#include "server/grading/grade.h"
#include "server/grading/verdict.h"

const char *const report_format_names[] = {[REPORT_TEXT] = "text",
                                           [REPORT_JSON] = "json",
                                           [REPORT_GRADESCOPE] = "gradescope",
                                           [REPORT_PRAIRIELEARN] = "prairielearn",
                                           [REPORT_JUNIT] = "junit",
                                           [REPORT_HTML] = "html",
                                           [REPORT_CSV] = "csv",
                                           NULL};

static void describe_sentences(const json_t *sentences, const char *indent, const char *label,
                               Buffer *text)
{
    size_t i;
    json_t *sentence;
    json_array_foreach(sentences, i, sentence)
        buffer_printf(text, "%s%s%s\n", indent, label, json_string_value(sentence));
}

static void describe_log(const json_t *record, const char *indent, Buffer *text)
{
    for (const char *line = member_text(record, "log"); *line; line += *line == '\n') {
        int length = (int)strcspn(line, "\n");
        buffer_printf(text, "%s| %.*s\n", indent, length, line);
        line += length;
    }
}

static void describe_test(const json_t *test, const char *indent, Buffer *text)
{
    verdict_describe(test, indent, text);
    describe_log(test, indent, text);
}

/* What concerns the whole submission. It may go to the student. */
static void describe_submission(const json_t *grade, Buffer *text)
{
    describe_sentences(json_object_get(grade, "notes"), "", "", text);
    if (json_object_get(grade, "log"))
        buffer_printf(text, "The build failed:\n");
    describe_log(grade, "", text);
}

/* Takes over `text`. */
static json_t *string_of(Buffer *text)
{
    json_t *string = text->failed ? NULL : json_string(text->size ? (char *)text->data : "");
    buffer_free(text);
    return string;
}

static json_t *feedback(const json_t *test)
{
    Buffer text = {0};
    describe_test(test, "", &text);
    return string_of(&text);
}

/* Students see it, so it holds nothing that counts the hidden tests. */
static json_t *overall_feedback(const json_t *grade, const char *heading)
{
    Buffer text = {0};
    bool has_more = json_object_get(grade, "notes") || json_object_get(grade, "log");
    buffer_printf(&text, "%s%s", heading, heading[0] && has_more ? "\n" : "");
    describe_submission(grade, &text);
    return string_of(&text);
}

static void write_text(const json_t *grade, Buffer *file)
{
    static const char indent[] = "      ";
    size_t i;
    json_t *test;
    describe_submission(grade, file);
    describe_sentences(json_object_get(grade, "review"), "", "review: ", file);
    json_array_foreach(json_object_get(grade, "tests"), i, test) {
        buffer_printf(file, "%s  %s%s  %.9g/%.9g\n", member_flag(test, "pass") ? "pass" : "FAIL",
                      member_text(test, "name"), member_flag(test, "hidden") ? " (hidden)" : "",
                      member_number(test, "score"), member_number(test, "max_score"));
        if (member_flag(test, "pass"))
            describe_sentences(json_object_get(test, "notes"), indent, "", file);
        else
            describe_test(test, indent, file);
        describe_sentences(json_object_get(test, "review"), indent, "review: ", file);
    }
    buffer_printf(file, "score: %.9g/%.9g\n", member_number(grade, "score"),
                  member_number(grade, "max_score"));
}

/* Takes over `json`. */
static void append_json(json_t *json, Buffer *file)
{
    file->failed |= !json || !json_write(json, JSON_INDENT(2), file);
    buffer_append(file, "\n", 1);
    json_decref(json);
}

/* A new list of what `convert` makes of each test. It is given the count of hidden ones so far. */
static json_t *convert_tests(const json_t *grade, json_t *(*convert)(json_t *test, size_t hidden))
{
    json_t *list = json_array(), *test;
    size_t i, hidden = 0;
    json_array_foreach(json_object_get(grade, "tests"), i, test) {
        hidden += member_flag(test, "hidden");
        if (json_array_append_new(list, convert(test, hidden)) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

static void write_json(const json_t *grade, Buffer *file)
{
    append_json(grade_without_pictures(grade), file);
}

/* Gradescope keeps this with the results, and does not show it to the student. NULL for none. */
static json_t *extra_data(const json_t *record)
{
    json_t *reasons = json_object_get(record, "review");
    return reasons ? json_pack("{sO}", "review", reasons) : NULL;
}

static json_t *gradescope_test(json_t *test, size_t hidden)
{
    (void)hidden;
    return json_pack("{ss sf sf ss so ss ss so*}", "name", member_text(test, "name"), "score",
                     member_number(test, "score"), "max_score", member_number(test, "max_score"),
                     "status", member_flag(test, "pass") ? "passed" : "failed", "output",
                     feedback(test), "output_format", "text", "visibility",
                     member_flag(test, "hidden") ? "hidden" : "visible", "extra_data",
                     extra_data(test));
}

static void write_gradescope(const json_t *grade, Buffer *file)
{
    append_json(json_pack("{sf so ss ss so so*}", "score", member_number(grade, "score"), "output",
                          overall_feedback(grade, member_text(grade, "title")), "output_format",
                          "text", "stdout_visibility", "hidden", "tests",
                          convert_tests(grade, gradescope_test), "extra_data", extra_data(grade)),
                file);
}

/* PrairieLearn shows students every test, so a hidden one keeps only its points. */
static json_t *prairielearn_test(json_t *test, size_t hidden)
{
    bool is_hidden = member_flag(test, "hidden");
    return json_pack("{so sf sf so}", "name",
                     is_hidden ? json_sprintf("Hidden test %zu", hidden)
                               : json_string(member_text(test, "name")),
                     "points", member_number(test, "score"), "max_points",
                     member_number(test, "max_score"), "message",
                     is_hidden ? json_string("") : feedback(test));
}

/* A submission that is not gradable costs the student no attempt. The page then shows its
 * "format_errors" in place of the tests. */
static void write_prairielearn(const json_t *grade, Buffer *file)
{
    double most = member_number(grade, "max_score");
    double share = most > 0 ? member_number(grade, "score") / most : grade_count_failed(grade) == 0;
    bool is_gradable = !grade_build_failed(grade);
    json_t *results =
        json_pack("{sb sf ss so so}", "gradable", is_gradable, "score", share, "message",
                  member_text(grade, "title"), "output", overall_feedback(grade, ""), "tests",
                  convert_tests(grade, prairielearn_test));
    const json_t *first = json_array_get(json_object_get(grade, "tests"), 0);
    const json_t *finding = json_array_get(json_object_get(first, "diagnosis"), 0);
    if (!is_gradable)
        file->failed |= json_object_set_new(results, "format_errors",
                                            json_pack("[s]", member_text(finding, "message"))) != 0;
    append_json(results, file);
}

void report_append_escaped(Buffer *file, const char *text)
{
    for (; *text; text++) {
        /* XML has no way to write most control characters, U+FFFE or U+FFFF. */
        bool noncharacter =
            strncmp(text, "\xEF\xBF\xBE", 3) == 0 || strncmp(text, "\xEF\xBF\xBF", 3) == 0;
        if (noncharacter || ((uint8_t)*text < ' ' && *text != '\n'))
            buffer_append(file, "?", 1);
        else if (strchr("<>&\"'", *text))
            buffer_printf(file, "&#%d;", *text);
        else
            buffer_append(file, text, 1);
        text += noncharacter ? 2 : 0;
    }
}

static void append_attribute(Buffer *file, const char *name, const char *value)
{
    buffer_printf(file, " %s=\"", name);
    report_append_escaped(file, value);
    buffer_printf(file, "\"");
}

static void write_junit_failure(const json_t *test, Buffer *file)
{
    json_t *finding = json_array_get(json_object_get(test, "diagnosis"), 0), *text = feedback(test);
    file->failed |= !text;
    buffer_printf(file, "      <failure");
    append_attribute(file, "type", member_text(finding, "code"));
    append_attribute(file, "message", member_text(finding, "message"));
    buffer_printf(file, ">");
    report_append_escaped(file, text ? json_string_value(text) : "");
    buffer_printf(file, "</failure>\n");
    json_decref(text);
}

void report_append_junit_suite(const json_t *grade, const char *name, Buffer *file)
{
    json_t *tests = json_object_get(grade, "tests"), *test;
    size_t i;
    buffer_printf(file, "  <testsuite");
    append_attribute(file, "name", name);
    buffer_printf(file, " tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n", json_array_size(tests),
                  grade_count_failed(grade));
    json_array_foreach(tests, i, test) {
        buffer_printf(file, "    <testcase");
        append_attribute(file, "classname", name);
        append_attribute(file, "name", member_text(test, "name"));
        buffer_printf(file, ">\n");
        if (!member_flag(test, "pass"))
            write_junit_failure(test, file);
        buffer_printf(file, "    </testcase>\n");
    }
    if (json_object_get(grade, "log")) {
        buffer_printf(file, "    <system-err>");
        report_append_escaped(file, member_text(grade, "log"));
        buffer_printf(file, "</system-err>\n");
    }
    buffer_printf(file, "  </testsuite>\n");
}

static void write_junit(const json_t *grade, Buffer *file)
{
    buffer_printf(file, JUNIT_START);
    report_append_junit_suite(grade, member_text(grade, "title"), file);
    buffer_printf(file, JUNIT_END);
}

void report_append_csv_header(json_t *tests, Buffer *file)
{
    const char *name;
    json_t *column;
    buffer_printf(file, CSV_BYTE_ORDER_MARK "student,score,max_score");
    json_object_foreach(tests, name, column) {
        buffer_printf(file, ",");
        csv_append_cell(file, name);
    }
    buffer_printf(file, "\r\n");
}

void report_append_csv_row(json_t *tests, const json_t *grade, Buffer *file)
{
    const char *name;
    json_t *column;
    csv_append_cell(file, member_text(grade, "student"));
    buffer_printf(file, ",%.12g,%.12g", member_number(grade, "score"),
                  member_number(grade, "max_score"));
    json_object_foreach(tests, name, column) {
        const json_t *test = grade_find_test(grade, name);
        buffer_printf(file, ",");
        if (test)
            buffer_printf(file, "%.12g", member_number(test, "score"));
    }
    buffer_printf(file, "\r\n");
}

static void write_csv(const json_t *grade, Buffer *file)
{
    json_t *columns = json_object(), *test;
    size_t i;
    json_array_foreach(json_object_get(grade, "tests"), i, test)
        file->failed |= json_object_set(columns, member_text(test, "name"), test) != 0;
    report_append_csv_header(columns, file);
    report_append_csv_row(columns, grade, file);
    json_decref(columns);
}

static const struct {
    const char *media_type;
    void (*write)(const json_t *grade, Buffer *file);
} formats[] = {
    [REPORT_TEXT] = {"text/plain; charset=utf-8", write_text},
    [REPORT_JSON] = {"application/json", write_json},
    [REPORT_GRADESCOPE] = {"application/json", write_gradescope},
    [REPORT_PRAIRIELEARN] = {"application/json", write_prairielearn},
    [REPORT_JUNIT] = {"application/xml", write_junit},
    [REPORT_HTML] = {"text/html; charset=utf-8", report_write_html},
    [REPORT_CSV] = {"text/csv; charset=utf-8; header=present", write_csv},
};

const char *report_media_type(ReportFormat format)
{
    return formats[format].media_type;
}

bool report_write(ReportFormat format, const json_t *grade, Buffer *file, Error *error)
{
    formats[format].write(grade, file);
    return !file->failed || error_no_memory(error);
}

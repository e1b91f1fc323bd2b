#include "server/grading/reports.h"

#include <string.h>

#include "renderer/base/json.h"
#include "server/grading/grade.h"
#include "server/grading/verdict.h"

const char *const report_format_names[] = {[REPORT_TEXT] = "text",
                                           [REPORT_JSON] = "json",
                                           [REPORT_GRADESCOPE] = "gradescope",
                                           [REPORT_PRAIRIELEARN] = "prairielearn",
                                           [REPORT_JUNIT] = "junit",
                                           [REPORT_HTML] = "html",
                                           NULL};

static void describe_test(const json_t *test, const char *indent, Buffer *text)
{
    buffer_reserve(text, 0);
    verdict_describe(test, indent, text);
    for (const char *line = member_text(test, "log"); *line; line += *line == '\n') {
        int length = (int)strcspn(line, "\n");
        buffer_printf(text, "%s| %.*s\n", indent, length, line);
        line += length;
    }
}

static json_t *feedback(const json_t *test)
{
    Buffer text = {0};
    describe_test(test, "", &text);
    json_t *string = text.failed ? NULL : json_string((const char *)text.data);
    buffer_free(&text);
    return string;
}

static void write_text(const json_t *grade, Buffer *file)
{
    size_t i;
    json_t *test;
    json_array_foreach(json_object_get(grade, "tests"), i, test) {
        buffer_printf(file, "%s  %s%s  %.9g/%.9g\n", member_flag(test, "pass") ? "pass" : "FAIL",
                      member_text(test, "name"), member_flag(test, "hidden") ? " (hidden)" : "",
                      member_number(test, "score"), member_number(test, "max_score"));
        if (!member_flag(test, "pass"))
            describe_test(test, "      ", file);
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

static json_t *plain_test(json_t *test, size_t hidden)
{
    (void)hidden;
    json_t *copy = json_copy(test);
    json_object_del(copy, "picture");
    return copy;
}

static void write_json(const json_t *grade, Buffer *file)
{
    json_t *copy = json_copy((json_t *)grade);
    file->failed |= json_object_set_new(copy, "tests", convert_tests(grade, plain_test)) != 0;
    append_json(copy, file);
}

static json_t *gradescope_test(json_t *test, size_t hidden)
{
    (void)hidden;
    return json_pack("{ss sf sf ss so ss ss}", "name", member_text(test, "name"), "score",
                     member_number(test, "score"), "max_score", member_number(test, "max_score"),
                     "status", member_flag(test, "pass") ? "passed" : "failed", "output",
                     feedback(test), "output_format", "text", "visibility",
                     member_flag(test, "hidden") ? "hidden" : "visible");
}

/* Students see the overall output, so it holds nothing that counts the hidden tests. */
static void write_gradescope(const json_t *grade, Buffer *file)
{
    append_json(json_pack("{sf ss ss ss so}", "score", member_number(grade, "score"), "output",
                          member_text(grade, "title"), "output_format", "text", "stdout_visibility",
                          "hidden", "tests", convert_tests(grade, gradescope_test)),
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

static void write_prairielearn(const json_t *grade, Buffer *file)
{
    double most = member_number(grade, "max_score");
    double share = most > 0 ? member_number(grade, "score") / most : grade_count_failed(grade) == 0;
    append_json(json_pack("{sb sf ss so}", "gradable", 1, "score", share, "message",
                          member_text(grade, "title"), "tests",
                          convert_tests(grade, prairielearn_test)),
                file);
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

static void write_junit(const json_t *grade, Buffer *file)
{
    json_t *tests = json_object_get(grade, "tests"), *test;
    size_t i;
    buffer_printf(file, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n  <testsuite");
    append_attribute(file, "name", member_text(grade, "title"));
    buffer_printf(file, " tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n", json_array_size(tests),
                  grade_count_failed(grade));
    json_array_foreach(tests, i, test) {
        buffer_printf(file, "    <testcase");
        append_attribute(file, "classname", member_text(grade, "title"));
        append_attribute(file, "name", member_text(test, "name"));
        buffer_printf(file, ">\n");
        if (!member_flag(test, "pass"))
            write_junit_failure(test, file);
        buffer_printf(file, "    </testcase>\n");
    }
    buffer_printf(file, "  </testsuite>\n</testsuites>\n");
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

/* One page that needs no other file, no network and no script. */
#include "server/grading/grade.h"
#include "server/grading/reports.h"
#include "server/grading/verdict.h"

static const char head[] =
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
    "<style>\n"
    ":root { color-scheme: light dark; --pass: #1a7f37; --fail: #cf222e; --line: #8884 }\n"
    "@media (prefers-color-scheme: dark) { :root { --pass: #56d364; --fail: #ff7b72 } }\n"
    "body { font: 16px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; "
    "padding: 0 1rem; overflow-wrap: anywhere }\n"
    "h1, h2 { display: flex; gap: .75rem; align-items: baseline; margin: 0 0 .5rem }\n"
    "h2 { font-size: 1.15rem }\n"
    ".score { margin-left: auto; white-space: nowrap }\n"
    "section { border-top: 1px solid var(--line); margin-top: 1.5rem; padding-top: 1rem }\n"
    ".pass b { color: var(--pass) } .fail b { color: var(--fail) }\n"
    "small, figcaption { font-size: .85rem; font-weight: normal; opacity: .75 }\n"
    "code { background: var(--line); border-radius: 4px; padding: .1em .4em }\n"
    "pre { background: var(--line); border-radius: 4px; padding: .75rem; white-space: pre-wrap }\n"
    "figure { margin: .5rem 0 0 } img { width: 100%; display: block }\n"
    "figcaption { display: grid; grid-template-columns: repeat(3, 1fr); text-align: center }\n"
    "</style>\n";

static void append_element(Buffer *file, const char *tag, const char *text)
{
    if (!text[0])
        return;
    buffer_printf(file, "<%s>", tag);
    report_append_escaped(file, text);
    buffer_printf(file, "</%s>\n", tag);
}

static void append_score(Buffer *file, const json_t *record)
{
    buffer_printf(file, "<span class=\"score\">%.9g / %.9g</span>", member_number(record, "score"),
                  member_number(record, "max_score"));
}

static void append_findings(Buffer *file, const json_t *test)
{
    size_t i;
    json_t *item;
    json_array_foreach(json_object_get(test, "diagnosis"), i, item) {
        buffer_printf(file, "<p>");
        append_element(file, "code", member_text(item, "code"));
        report_append_escaped(file, member_text(item, "message"));
        buffer_printf(file, "</p>\n");
    }
    json_array_foreach(json_object_get(test, "notes"), i, item)
        append_element(file, "p", json_string_value(item));
    append_element(file, "pre", member_text(test, "log"));
}

static void append_test(Buffer *file, const json_t *test)
{
    bool pass = member_flag(test, "pass");
    buffer_printf(file, "<section class=\"%s\">\n<h2><b>%s</b>", pass ? "pass" : "fail",
                  pass ? "Pass" : "Fail");
    append_element(file, "span", member_text(test, "name"));
    append_element(file, "small", member_flag(test, "hidden") ? "hidden from students" : "");
    append_score(file, test);
    buffer_printf(file, "</h2>\n");
    append_findings(file, test);
    buffer_printf(file, "<small>");
    verdict_describe_numbers(test, "", file);
    buffer_printf(file, "</small>\n");
    if (json_object_get(test, "picture"))
        buffer_printf(file,
                      "<figure><img alt=\"The submission, the reference and their difference\" "
                      "src=\"%s\">\n<figcaption><span>submission</span><span>reference</span>"
                      "<span>bad pixels, red to yellow; forgiven edges, blue</span></figcaption>"
                      "</figure>\n",
                      member_text(test, "picture"));
    buffer_printf(file, "</section>\n");
}

void report_write_html(const json_t *grade, Buffer *file)
{
    json_t *tests = json_object_get(grade, "tests"), *test;
    size_t i, count = json_array_size(tests);
    buffer_append(file, head, sizeof head - 1);
    append_element(file, "title", member_text(grade, "title"));
    buffer_printf(file, "<h1>");
    append_element(file, "span", member_text(grade, "title"));
    append_element(file, "small", member_text(grade, "student"));
    append_score(file, grade);
    buffer_printf(file, "</h1>\n<p>%zu of %zu tests passed.</p>\n",
                  count - grade_count_failed(grade), count);
    json_array_foreach(tests, i, test)
        append_test(file, test);
    buffer_printf(file, "</html>\n");
}

/* One student's page. */
#include "server/grading/grade.h"
#include "server/grading/page.h"
#include "server/grading/reports.h"
#include "server/grading/verdict.h"

static void append_test(Buffer *file, const json_t *test)
{
    bool pass = member_flag(test, "pass");
    buffer_printf(file, "<section class=\"%s\">\n<h2><b>%s</b>", pass ? "pass" : "fail",
                  pass ? "Pass" : "Fail");
    page_append_element(file, "span", member_text(test, "name"));
    page_append_element(file, "small", member_flag(test, "hidden") ? "hidden from students" : "");
    page_append_score(file, test);
    buffer_printf(file, "</h2>\n");
    page_append_findings(file, test, true);
    buffer_printf(file, "<small>");
    verdict_describe_numbers(test, "", file);
    buffer_printf(file, "</small>\n");
    page_append_picture(file, test);
    buffer_printf(file, "</section>\n");
}

void report_write_html(const json_t *grade, Buffer *file)
{
    json_t *tests = json_object_get(grade, "tests"), *test;
    size_t i, count = json_array_size(tests);
    page_begin(file, member_text(grade, "title"), "");
    buffer_printf(file, "<h1>");
    page_append_element(file, "span", member_text(grade, "title"));
    page_append_element(file, "small", member_text(grade, "student"));
    page_append_score(file, grade);
    buffer_printf(file, "</h1>\n<p>%zu of %zu tests passed.</p>\n",
                  count - grade_count_failed(grade), count);
    page_append_remarks(file, grade);
    json_array_foreach(tests, i, test)
        append_test(file, test);
    buffer_printf(file, "</html>\n");
}

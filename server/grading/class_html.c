/* The class's page: a table by student and test, the cases for a person to look at, the class by
 * mistake, and then each student's findings, to which the others link. */
#include <string.h>

#include "server/grading/class_report.h"
#include "server/grading/grade.h"
#include "server/grading/page.h"

static const char style[] =
    "body { margin-top: 1rem } h1 { font-size: 1.5rem; margin: 0 }\n"
    "nav { position: sticky; top: 0; z-index: 3; background: Canvas; display: flex; "
    "flex-wrap: wrap; gap: 0 1.5rem; padding: .4rem 0; border-bottom: 1px solid var(--line) }\n"
    "[id] { scroll-margin-top: 3rem } main > h2 { font-size: 1.3rem; margin-top: 2rem }\n"
    ":target > h3, details:has(:target) > summary { background: var(--line) }\n"
    "#scores { overflow: auto; max-height: calc(100vh - 10rem); margin-top: .5rem }\n"
    "table { border-spacing: 0; font-size: .9rem; overflow-wrap: normal; "
    "font-variant-numeric: tabular-nums }\n"
    "th, td { padding: .1rem .45rem; text-align: center; border-bottom: 1px solid var(--line) }\n"
    "thead, tfoot { position: sticky; z-index: 2; background: Canvas }\n"
    "thead { top: 0 } tfoot { bottom: 0 } thead th { vertical-align: bottom }\n"
    ".many thead th:nth-child(n + 3) span { writing-mode: vertical-rl; rotate: 180deg; "
    "max-height: 14rem; overflow: hidden; text-overflow: ellipsis; white-space: nowrap }\n"
    "tr > :first-child { position: sticky; left: 0; background: Canvas; text-align: left; "
    "max-width: 18rem; overflow: hidden; text-overflow: ellipsis; white-space: nowrap }\n"
    "tbody th { font-weight: normal } td a { display: block; color: inherit; "
    "text-decoration: none }\n"
    "td.ok { color: var(--pass) } td.part { background: #d4a72c44 } "
    "td.none { background: #f8514944 }\n"
    ".doubt { box-shadow: inset 0 0 0 2px var(--doubt) }\n"
    "section { margin-top: 1rem } figure { max-width: 56rem }\n"
    "details { border-top: 1px solid var(--line) }\n"
    "summary { cursor: pointer; padding: .25rem 0 } summary .score { float: right }\n"
    "details > div { padding: 0 0 .5rem 1.1rem }\n"
    "@media print { nav { display: none } #scores { max-height: none; overflow: visible } }\n";

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

/* A name in a right-to-left script must not reorder what stands around it. */
static void append_student_link(Buffer *page, const char *name, size_t index)
{
    buffer_printf(page, "<a href=\"#student-%zu\"><bdi>", index);
    report_append_escaped(page, name);
    buffer_printf(page, "</bdi></a>");
}

static void append_heading(ClassWriter *writer)
{
    const ClassSummary *summary = &writer->summary;
    size_t count = writer->grades->count;
    page_begin(&writer->text, writer->grades->title, style);
    page_append_element(&writer->text, "h1", writer->grades->title);
    buffer_printf(&writer->text,
                  "<p>%zu student%s. The mean is %.9g out of %.9g, the median is %.9g, and %zu "
                  "passed every test.</p>\n"
                  "<nav><a href=\"#scores\">Scores</a>"
                  "<a href=\"#review\">To look at (%zu student%s)</a>"
                  "<a href=\"#mistakes\">By mistake (%zu)</a><a href=\"#students\">By student</a>"
                  "</nav>\n<main>\n",
                  count, plural(count), summary->mean, summary->max_score, summary->median,
                  summary->perfect, summary->to_review, plural(summary->to_review),
                  json_array_size(summary->mistakes));
}

static void append_cell(Buffer *page, const json_t *test, size_t index)
{
    if (!test) {
        buffer_printf(page, "<td></td>");
        return;
    }
    bool pass = member_flag(test, "pass");
    double score = member_number(test, "score");
    buffer_printf(page, "<td class=\"%s%s\"",
                  pass        ? "ok"
                  : score > 0 ? "part"
                              : "none",
                  json_object_get(test, "review") ? " doubt" : "");
    if (pass) {
        buffer_printf(page, ">%.9g</td>", score);
        return;
    }
    buffer_printf(page, "><a href=\"#student-%zu\" title=\"", index);
    report_append_escaped(page, member_text(test, "name"));
    size_t i;
    json_t *finding;
    json_array_foreach(json_object_get(test, "diagnosis"), i, finding) {
        buffer_printf(page, "%s", i == 0 ? ": " : ", ");
        report_append_escaped(page, member_text(finding, "code"));
    }
    buffer_printf(page, "\">%.9g</a></td>", score);
}

static void append_row(ClassWriter *writer, const json_t *grade, size_t index)
{
    Buffer *page = &writer->text;
    buffer_printf(page, "<tr><th scope=\"row\">");
    append_student_link(page, member_text(grade, "student"), index);
    buffer_printf(page, "</th><td%s><b>%.9g</b></td>",
                  json_object_get(grade, "review") ? " class=\"doubt\"" : "",
                  member_number(grade, "score"));
    const char *name;
    json_t *column;
    json_object_foreach(writer->summary.tests, name, column)
        append_cell(page, grade_find_test(grade, name), index);
    buffer_printf(page, "</tr>\n");
}

/* Names that would not fit side by side on a small screen are turned on end. */
static bool has_many_columns(json_t *tests)
{
    enum { MOST_LETTERS = 90, GAP = 3 };
    size_t letters = 0;
    const char *name;
    json_t *column;
    json_object_foreach(tests, name, column)
        letters += strlen(name) + GAP;
    return letters > MOST_LETTERS;
}

static bool write_table(ClassWriter *writer, Error *error)
{
    Buffer *page = &writer->text;
    json_t *tests = writer->summary.tests, *column;
    const char *name;
    buffer_printf(page,
                  "<div id=\"scores\" tabindex=\"0\"><table%s>\n<thead><tr><th>Student</th>"
                  "<th>Score</th>",
                  has_many_columns(tests) ? " class=\"many\"" : "");
    json_object_foreach(tests, name, column) {
        buffer_printf(page, "<th title=\"");
        report_append_escaped(page, name);
        buffer_printf(page, "\"><span>");
        page_append_element(page, member_flag(column, "hidden") ? "i" : "b", name);
        buffer_printf(page, "</span></th>");
    }
    buffer_printf(page, "</tr></thead>\n<tbody>\n");
    if (!class_writer_each(writer, append_row, error))
        return false;
    buffer_printf(page, "</tbody>\n<tfoot><tr><th>Passed</th><td>%zu</td>",
                  writer->summary.perfect);
    json_object_foreach(tests, name, column)
        buffer_printf(page, "<td>%.0f</td>", member_number(column, "passed"));
    buffer_printf(page, "</tr></tfoot>\n</table></div>\n<p><small>Red is no points, and yellow is "
                        "partial credit. A frame marks a case to look at. Hidden tests are in "
                        "italics.</small></p>\n");
    return true;
}

static void append_case(Buffer *page, const json_t *grade, size_t index, const json_t *record)
{
    if (!json_object_get(record, "review"))
        return;
    buffer_printf(page, "<section><h3>");
    append_student_link(page, member_text(grade, "student"), index);
    page_append_element(page, "span", member_text(record, "name"));
    page_append_score(page, record);
    buffer_printf(page, "</h3>\n");
    page_append_findings(page, record, false);
    page_append_picture(page, record);
    buffer_printf(page, "</section>\n");
}

static void append_cases(ClassWriter *writer, const json_t *grade, size_t index)
{
    size_t i;
    json_t *test;
    append_case(&writer->text, grade, index, grade);
    json_array_foreach(json_object_get(grade, "tests"), i, test)
        append_case(&writer->text, grade, index, test);
}

static bool append_example(ClassWriter *writer, const json_t *example, Error *error)
{
    Buffer *page = &writer->text;
    size_t index = (size_t)member_number(example, "index");
    json_t *grade = writer->grades->read(writer->grades->context, index, error);
    if (!grade)
        return false;
    const json_t *test = grade_find_test(grade, member_text(example, "test"));
    const json_t *finding = json_array_get(json_object_get(test, "diagnosis"),
                                           (size_t)member_number(example, "finding"));
    buffer_printf(page, "<p><small>For example, ");
    append_student_link(page, member_text(grade, "student"), index);
    buffer_printf(page, " on ");
    report_append_escaped(page, member_text(test, "name"));
    buffer_printf(page, ":</small> ");
    report_append_escaped(page, member_text(finding, "message"));
    buffer_printf(page, "</p>\n");
    page_append_element(page, "pre", member_text(grade_build_failed(grade) ? grade : test, "log"));
    page_append_picture(page, test);
    json_decref(grade);
    return true;
}

static bool write_mistake(ClassWriter *writer, const json_t *mistake, Error *error)
{
    Buffer *page = &writer->text;
    json_t *students = json_object_get(mistake, "students"), *student;
    size_t i, count = json_array_size(students), images = (size_t)member_number(mistake, "images");
    buffer_printf(page, "<section><h3>");
    page_append_element(page, "code", member_text(mistake, "name"));
    buffer_printf(page, "<span class=\"score\">%zu student%s, %zu failed test%s</span></h3>\n<p>",
                  count, plural(count), images, plural(images));
    json_array_foreach(students, i, student) {
        buffer_printf(page, "%s", i > 0 ? ", " : "");
        append_student_link(page, member_text(student, "name"),
                            (size_t)member_number(student, "index"));
    }
    buffer_printf(page, "</p>\n");
    bool ok = append_example(writer, json_object_get(mistake, "example"), error);
    buffer_printf(page, "</section>\n");
    return ok && class_writer_flush(writer, error);
}

/* A browser opens <details> to show a link's target, so the id is on what is inside. */
static void append_student(ClassWriter *writer, const json_t *grade, size_t index)
{
    Buffer *page = &writer->text;
    buffer_printf(page, "<details><summary>");
    page_append_element(page, "bdi", member_text(grade, "student"));
    page_append_score(page, grade);
    buffer_printf(page, "</summary>\n<div id=\"student-%zu\" style=\"scroll-margin-top: 5rem\">\n",
                  index);
    page_append_remarks(page, grade);
    json_t *tests = json_object_get(grade, "tests"), *test;
    size_t i;
    json_array_foreach(tests, i, test) {
        if (member_flag(test, "pass") && json_array_size(json_object_get(test, "notes")) == 0)
            continue;
        buffer_printf(page, "<h3>");
        page_append_element(page, "span", member_text(test, "name"));
        page_append_score(page, test);
        buffer_printf(page, "</h3>\n");
        page_append_findings(page, test, true);
    }
    buffer_printf(page, "<p><small>%zu of %zu tests passed.</small></p></div></details>\n",
                  json_array_size(tests) - grade_count_failed(grade), json_array_size(tests));
}

bool class_write_html(ClassWriter *writer, Error *error)
{
    Buffer *page = &writer->text;
    const ClassSummary *summary = &writer->summary;
    append_heading(writer);
    bool ok = write_table(writer, error);
    buffer_printf(page, "<h2 id=\"review\">To look at</h2>\n%s",
                  summary->to_review ? "" : "<p>No case needs a person.</p>\n");
    ok = ok && class_writer_each(writer, append_cases, error);
    buffer_printf(page, "<h2 id=\"mistakes\">By mistake</h2>\n%s",
                  json_array_size(summary->mistakes) ? "" : "<p>No test was failed.</p>\n");
    for (size_t i = 0; ok && i < json_array_size(summary->mistakes); i++)
        ok = write_mistake(writer, json_array_get(summary->mistakes, i), error);
    buffer_printf(page, "<h2 id=\"students\">By student</h2>\n");
    ok = ok && class_writer_each(writer, append_student, error);
    buffer_printf(page, "</main>\n</html>\n");
    return ok;
}

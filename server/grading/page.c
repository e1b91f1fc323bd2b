#include "server/grading/page.h"

#include "server/grading/findings.h"
#include "server/grading/members.h"
#include "server/grading/reports.h"

static const char head[] =
    "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
    "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
    "<meta http-equiv=\"Content-Security-Policy\" "
    "content=\"default-src 'none'; img-src data:; style-src 'unsafe-inline'\">\n"
    "<style>\n"
    ":root { color-scheme: light dark; --pass: #1a7f37; --fail: #cf222e; --doubt: #9a6700; "
    "--line: #8884 }\n"
    "@media (prefers-color-scheme: dark) { :root { --pass: #56d364; --fail: #ff7b72; "
    "--doubt: #e3b341 } }\n"
    "body { font: 16px/1.5 system-ui, sans-serif; max-width: 70rem; margin: 2rem auto; "
    "padding: 0 1rem; overflow-wrap: anywhere }\n"
    "h1, h2, h3 { display: flex; flex-wrap: wrap; gap: 0 .75rem; align-items: baseline; "
    "margin: 0 0 .5rem }\n"
    "h2 { font-size: 1.15rem } h3 { font-size: 1rem } p { margin: .5rem 0 }\n"
    ".score { margin-left: auto; white-space: nowrap }\n"
    "section { border-top: 1px solid var(--line); margin-top: 1.5rem; padding-top: 1rem }\n"
    ".pass b { color: var(--pass) } .fail b { color: var(--fail) }\n"
    ".review { border-left: 3px solid var(--doubt); padding-left: .6rem }\n"
    "small, figcaption { font-size: .85rem; font-weight: normal; opacity: .75 }\n"
    "code { background: var(--line); border-radius: 4px; padding: .1em .4em }\n"
    "pre { background: var(--line); border-radius: 4px; padding: .75rem; white-space: pre-wrap }\n"
    "figure { margin: .5rem 0 0 } img { width: 100%; display: block }\n"
    "figcaption { display: grid; grid-template-columns: repeat(3, 1fr); text-align: center }\n";

void page_begin(Buffer *page, const char *title, const char *style)
{
    buffer_printf(page, "%s%s</style>\n", head, style);
    page_append_element(page, "title", title);
}

void page_append_element(Buffer *page, const char *tag, const char *text)
{
    if (!text[0])
        return;
    buffer_printf(page, "<%s>", tag);
    report_append_escaped(page, text);
    buffer_printf(page, "</%s>\n", tag);
}

void page_append_score(Buffer *page, const json_t *record)
{
    buffer_printf(page, "<span class=\"score\">%.9g / %.9g</span>", member_number(record, "score"),
                  member_number(record, "max_score"));
}

void page_append_remarks(Buffer *page, const json_t *record)
{
    size_t i;
    json_t *sentence;
    json_array_foreach(json_object_get(record, "review"), i, sentence) {
        buffer_printf(page, "<p class=\"review\">");
        report_append_escaped(page, json_string_value(sentence));
        buffer_printf(page, "</p>\n");
    }
    json_array_foreach(json_object_get(record, "notes"), i, sentence)
        page_append_element(page, "p", json_string_value(sentence));
    page_append_element(page, "pre", member_text(record, "log"));
}

static void append_finding(Buffer *page, const json_t *finding, bool follows_others)
{
    bool is_repeat = follows_others && json_object_get(finding, "same_as");
    buffer_printf(page, "<p>");
    page_append_element(page, "code", member_text(finding, "code"));
    if (is_repeat) {
        buffer_printf(page, "The same mistake as in <i>");
        report_append_escaped(page, member_text(finding, "same_as"));
        buffer_printf(page, "</i>.");
    }
    report_append_escaped(page, is_repeat ? finding_pixel_sentence(finding)
                                          : member_text(finding, "message"));
    buffer_printf(page, "</p>\n");
}

void page_append_findings(Buffer *page, const json_t *test, bool follows_others)
{
    size_t i;
    json_t *finding;
    json_array_foreach(json_object_get(test, "diagnosis"), i, finding)
        append_finding(page, finding, follows_others);
    page_append_remarks(page, test);
}

void page_append_picture(Buffer *page, const json_t *test)
{
    if (!json_object_get(test, "picture"))
        return;
    buffer_printf(page,
                  "<figure><img alt=\"The submission, the reference and their difference\" "
                  "src=\"%s\">\n<figcaption><span>submission</span><span>reference</span>"
                  "<span>bad pixels, red to yellow; forgiven edges, blue</span></figcaption>"
                  "</figure>\n",
                  member_text(test, "picture"));
}

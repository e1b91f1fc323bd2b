/* A verdict as lines for a person. */
#include "server/grading/findings.h"
#include "server/grading/members.h"
#include "server/grading/verdict.h"

void verdict_describe_numbers(const json_t *verdict, const char *indent, Buffer *text)
{
    double bad = member_number(verdict, "bad_pixels");
    if (json_is_number(json_object_get(verdict, "rmse")))
        buffer_printf(text,
                      "%s%.0f bad pixel%s (%.3f%%), largest error %.0f, RMSE %.2f, SSIM %.4f\n",
                      indent, bad, bad == 1 ? "" : "s", 100 * member_number(verdict, "bad_share"),
                      member_number(verdict, "max_error"), member_number(verdict, "rmse"),
                      member_number(verdict, "ssim"));
}

static void describe_finding(const json_t *finding, const char *indent, Buffer *text)
{
    buffer_printf(text, "%s%s: ", indent, member_text(finding, "code"));
    if (json_object_get(finding, "same_as"))
        buffer_printf(text, "The same mistake as in \"%s\".%s\n", member_text(finding, "same_as"),
                      finding_pixel_sentence(finding));
    else
        buffer_printf(text, "%s\n", member_text(finding, "message"));
}

void verdict_describe(const json_t *verdict, const char *indent, Buffer *text)
{
    verdict_describe_numbers(verdict, indent, text);
    size_t i;
    json_t *item;
    json_array_foreach(json_object_get(verdict, "diagnosis"), i, item)
        describe_finding(item, indent, text);
    json_array_foreach(json_object_get(verdict, "notes"), i, item)
        buffer_printf(text, "%s%s\n", indent, json_string_value(item));
}

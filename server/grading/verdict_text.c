/* A verdict as lines for a person. */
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

void verdict_describe(const json_t *verdict, const char *indent, Buffer *text)
{
    verdict_describe_numbers(verdict, indent, text);
    size_t i;
    json_t *item;
    json_array_foreach(json_object_get(verdict, "diagnosis"), i, item)
        buffer_printf(text, "%s%s: %s\n", indent, member_text(item, "code"),
                      member_text(item, "message"));
    json_array_foreach(json_object_get(verdict, "notes"), i, item)
        buffer_printf(text, "%s%s\n", indent, json_string_value(item));
}

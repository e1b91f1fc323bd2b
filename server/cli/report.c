#include "server/cli/report.h"

#include <limits.h>
#include <stdio.h>
#include <string.h>

#include "renderer/base/file.h"
#include "renderer/base/text.h"
#include "server/grading/members.h"

static void print_line(const char *file, const Error *place, const char *label)
{
    char name[PATH_MAX];
    snprintf(name, sizeof name, "%s", path_is_standard(file) ? "<stdin>" : file);
    text_make_printable(name);
    if (place->line > 0 && place->column > 0)
        fprintf(stderr, "%s:%d:%d: %s%s\n", name, place->line, place->column, label, place->detail);
    else if (place->line > 0)
        fprintf(stderr, "%s:%d: %s%s\n", name, place->line, label, place->detail);
    else if (place->pointer[0])
        fprintf(stderr, "%s: %s: %s%s\n", name, place->pointer, label, place->detail);
    else
        fprintf(stderr, "%s: %s%s\n", name, label, place->detail);
}

int report_error(const char *file, const Error *error)
{
    print_line(file, error, "");
    return STATUS_BAD_INPUT;
}

void report_warning(const char *file, const char *message)
{
    Error place;
    error_fill(&place, ERROR_NONE, 0, 0, "", "%s", message);
    print_line(file, &place, "warning: ");
}

void report_warnings(const char *file, const json_t *warnings)
{
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const json_t *warning = json_array_get(warnings, i);
        Error place;
        error_fill(&place, ERROR_NONE, 0, 0, member_text(warning, "pointer"), "%s",
                   member_text(warning, "message"));
        print_line(file, &place, "warning: ");
    }
}

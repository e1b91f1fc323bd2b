/* Multipart forms. An input is the Content-Type on one line, and then the body. */
#include <string.h>

#include "renderer/base/text.h"
#include "server/grading/gradebook.h"
#include "server/http/multipart.h"
#include "tests/fuzz/targets.h"

static void check_printable(const char *text)
{
    char *printable = strdup(text);
    REQUIRE(printable);
    text_make_printable(printable);
    REQUIRE(strcmp(printable, text) == 0);
    free(printable);
}

static void check_part(const Multipart *form, const Part *part, Bytes body)
{
    REQUIRE(part->contents.data >= body.data &&
            part->contents.data + part->contents.size <= body.data + body.size);
    REQUIRE(part->name[0] && multipart_find(form, part->name) == part);
    check_printable(part->name);
    Error error = {0};
    char student[STUDENT_SIZE];
    if (gradebook_read_student(part->contents, student, &error))
        check_printable(student);
    else
        fuzz_check_error(&error);
}

void fuzz_form(Bytes input)
{
    const uint8_t *line_end = input.size ? memchr(input.data, '\n', input.size) : NULL;
    if (!line_end)
        return;
    size_t length = (size_t)(line_end - input.data);
    char *type = strndup((const char *)input.data, length);
    REQUIRE(type);
    Bytes body = {line_end + 1, input.size - length - 1};
    Multipart form;
    Error error = {0};
    if (!multipart_read(type, body, &form, &error))
        fuzz_check_error(&error);
    for (size_t i = 0; i < form.count; i++)
        check_part(&form, &form.parts[i], body);
    multipart_free(&form);
    free(type);
}

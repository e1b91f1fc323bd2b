#include "server/http/multipart.h"

#include <stdlib.h>
#include <string.h>

#include "tests/support/suite.h"

static const char type[] = "Multipart/Form-Data; charset=utf-8; boundary=\"a b\"";
static const char body[] =
    "a preamble\r\n--a b\r\n"
    "Content-Disposition: form-data; filename=\"x; name=no\"; name=\"one\"\r\n"
    "Content-Type: image/png\r\n\r\n"
    "x--a b\0\r\n\r\n--a\r\n--a b\r\n"
    "content-disposition: form-data; name=empty\r\n\r\n"
    "\r\n--a b\r\n"
    "Content-Disposition: form-data; name=\"%22\xc3\xa9\\\"\"\r\n\r\n"
    "three\r\n--a b--";

static void assert_part(const Multipart *form, const char *name, const char *contents, size_t size)
{
    const Part *part = multipart_find(form, name);
    ck_assert(part && part->contents.size == size &&
              memcmp(part->contents.data, contents, size) == 0);
}

START_TEST(fields_keep_their_names_and_every_byte)
{
    Multipart form;
    Error error;
    ck_assert(multipart_read(type, (Bytes){(const uint8_t *)body, sizeof body - 1}, &form, &error));
    ck_assert_uint_eq(form.count, 3);
    assert_part(&form, "one", "x--a b\0\r\n\r\n--a", 14);
    assert_part(&form, "empty", "", 0);
    assert_part(&form, "\"\xc3\xa9\"", "three", 5);
    ck_assert_ptr_null(multipart_find(&form, "no"));
    multipart_free(&form);
}

static bool reads(const char *content_type, const void *text, size_t size)
{
    Multipart form;
    Error error;
    uint8_t *exact = malloc(size + !size); /* so that a sanitizer sees any read past the end */
    bool ok = multipart_read(content_type, (Bytes){memcpy(exact, text, size), size}, &form, &error);
    ck_assert(ok || error.kind == ERROR_SYNTAX);
    for (size_t i = 0; i < form.count; i++)
        ck_assert(form.parts[i].contents.data + form.parts[i].contents.size <= exact + size);
    multipart_free(&form);
    free(exact);
    return ok;
}

START_TEST(a_form_that_is_cut_short_or_ambiguous_is_refused)
{
    static const char twice[] = "--b\r\nContent-Disposition: form-data; name=a\r\n\r\n1\r\n"
                                "--b\r\nContent-Disposition: form-data; name=a\r\n\r\n2\r\n--b--";
    for (size_t size = 0; size < sizeof body - 1; size++)
        ck_assert(!reads(type, body, size));
    ck_assert(!reads("multipart/form-data; boundary=b", twice, sizeof twice - 1));
    ck_assert(!reads("multipart/form-data", body, sizeof body - 1));
    ck_assert(!reads("text/plain; boundary=\"a b\"", body, sizeof body - 1));
}

START_TEST(damaged_forms_are_read_within_their_bounds)
{
    unsigned seed = 1;
    for (int round = 0; round < 3000; round++) {
        char damaged[sizeof body];
        memcpy(damaged, body, sizeof body);
        for (int i = 0; i < 3; i++)
            damaged[rand_r(&seed) % sizeof body] = "\r\n\";=\\%-"[rand_r(&seed) % 9];
        reads(type, damaged, sizeof body - 1);
    }
}

void suite_add_tests(TCase *tests)
{
    tcase_add_test(tests, fields_keep_their_names_and_every_byte);
    tcase_add_test(tests, a_form_that_is_cut_short_or_ambiguous_is_refused);
    tcase_add_test(tests, damaged_forms_are_read_within_their_bounds);
}

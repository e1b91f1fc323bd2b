#include "server/grading/grade.h"

#include <nettle/base64.h>
#include <string.h>

#include "renderer/base/text.h"
#include "server/grading/findings.h"
#include "server/grading/test_trial.h"

size_t grade_count_failed(const json_t *grade)
{
    size_t i, failed = 0;
    json_t *test;
    json_array_foreach(json_object_get(grade, "tests"), i, test)
        failed += !member_flag(test, "pass");
    return failed;
}

json_t *grade_create(const Assignment *assignment)
{
    return json_pack("{ss sf sf s[]}", "title", assignment->title, "score", 0.0, "max_score", 0.0,
                     "tests");
}

bool grade_build_failed(const json_t *grade)
{
    const json_t *first = json_array_get(json_object_get(grade, "tests"), 0);
    return strcmp(member_text(json_array_get(json_object_get(first, "diagnosis"), 0), "code"),
                  "build_failed") == 0;
}

bool grade_needs_review(const json_t *grade)
{
    size_t i;
    json_t *test;
    json_array_foreach(json_object_get(grade, "tests"), i, test)
        if (json_object_get(test, "review"))
            return true;
    return json_object_get(grade, "review") != NULL;
}

json_t *grade_find_test(const json_t *grade, const char *name)
{
    size_t i;
    json_t *test;
    json_array_foreach(json_object_get(grade, "tests"), i, test)
        if (strcmp(member_text(test, "name"), name) == 0)
            return test;
    return NULL;
}

bool grade_remark(json_t *record, const char *key, Error *error, const char *format, ...)
{
    char sentence[2 * ERROR_DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    text_format_printable(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    if (!json_object_get(record, key))
        json_object_set_new(record, key, json_array());
    return json_array_append_new(json_object_get(record, key), json_string(sentence)) == 0 ||
           error_no_memory(error);
}

static bool add_up(json_t *grade, const char *key)
{
    double sum = 0;
    size_t i;
    json_t *test;
    json_array_foreach(json_object_get(grade, "tests"), i, test)
        sum = points_add(sum, member_number(test, key));
    return json_object_set_new(grade, key, json_real(sum)) == 0;
}

/* Leaves `key` out of the grade and of each test. */
static json_t *copy_without(const json_t *grade, const char *key, bool with_hidden)
{
    json_t *copy = json_copy((json_t *)grade), *tests = json_array(), *test;
    bool ok = json_object_set_new(copy, "tests", tests) == 0;
    size_t i;
    json_object_del(copy, key);
    json_array_foreach(json_object_get(grade, "tests"), i, test) {
        if (!ok || (member_flag(test, "hidden") && !with_hidden))
            continue;
        json_t *entry = json_copy(test);
        json_object_del(entry, key);
        ok = json_array_append_new(tests, entry) == 0;
    }
    if (ok && add_up(copy, "score") && add_up(copy, "max_score"))
        return copy;
    json_decref(copy);
    return NULL;
}

json_t *grade_for_student(const json_t *grade)
{
    return copy_without(grade, "review", false);
}

json_t *grade_without_pictures(const json_t *grade)
{
    return copy_without(grade, "picture", true);
}

static double score_of(const Test *test, const json_t *verdict)
{
    double share = credit_share(&test->credit, verdict);
    return share < 1 ? points_add(share * test->points, 0) : test->points;
}

bool grade_flag_revised(json_t *grade, const Assignment *assignment, Error *error)
{
    for (const Test *test = assignment->tests; test < assignment->tests + assignment->count;
         test++) {
        json_t *entry = grade_find_test(grade, test->name);
        if (entry && score_of(test, entry) != member_number(entry, "score") &&
            !grade_remark(entry, "review", error,
                          "The score is from this image alone. The other tests changed its "
                          "diagnosis, which would now score %.9g.",
                          score_of(test, entry)))
            return false;
    }
    return true;
}

/* Takes over `verdict`, which is NULL if memory ran out. */
static bool add_test(json_t *grade, const Test *test, json_t *verdict, Error *error)
{
    json_t *entry = json_pack("{ss sf sf sb}", "name", test->name, "score", score_of(test, verdict),
                              "max_score", test->points, "hidden", test->hidden);
    bool ok = json_object_update_new(entry, verdict) == 0;
    json_t *earlier = grade_find_test(grade, test->name);
    ok = ok && (earlier ? json_object_clear(earlier) == 0 && json_object_update(earlier, entry) == 0
                        : json_array_append(json_object_get(grade, "tests"), entry) == 0);
    json_decref(entry);
    return (ok && add_up(grade, "score") && add_up(grade, "max_score")) || error_no_memory(error);
}

bool grade_add_failure(json_t *grade, const Test *test, const char *code, const char *message,
                       const char *log, Error *error)
{
    return add_test(grade, test,
                    json_pack("{sb s[o] ss*}", "pass", 0, "diagnosis",
                              finding_create(code, 1, "%s", message), "log",
                              log && *log ? log : NULL),
                    error);
}

static json_t *data_uri(Bytes png)
{
    Buffer text = {0};
    buffer_printf(&text, "data:image/png;base64,");
    char *digits = buffer_extend(&text, BASE64_ENCODE_RAW_LENGTH(png.size));
    if (digits)
        base64_encode_raw(digits, png.size, png.data);
    json_t *uri = digits ? json_stringn_nocheck((const char *)text.data, text.size) : NULL;
    buffer_free(&text);
    return uri;
}

static bool set_picture(json_t *entry, const Buffer *picture, Error *error)
{
    return json_object_set_new(entry, "picture", data_uri(buffer_bytes(picture))) == 0 ||
           error_no_memory(error);
}

static bool flag_for_review(const Grader *grader, const Test *test, json_t *entry, Error *error)
{
    bool passed = member_flag(entry, "pass");
    if (!passed && grader->spare_seconds <= 0 && credit_goes_by_code(&test->credit))
        return grade_remark(entry, "review", error,
                            "The diagnosis ran out of time, so partial credit may be missing.");
    return !credit_needs_review(&test->credit, &test->options, entry) ||
           grade_remark(entry, "review", error,
                        "The image %s with %.3g%% bad pixels, where the limit is %.3g%%.",
                        passed ? "passed" : "failed", 100 * member_number(entry, "bad_share"),
                        100 * test->options.max_bad);
}

bool grade_add_image(Grader *grader, json_t *grade, const Test *test, Bytes image,
                     bool with_picture, Evidence *evidence, Error *error)
{
    Buffer picture = {0};
    Trial trial = {image, .picture = with_picture ? &picture : NULL};
    json_t *verdict = test_try(grader, test, &trial, error);
    bool passed = member_flag(verdict, "pass");
    bool ok = verdict
                  ? add_test(grade, test, verdict, error) &&
                        (passed || evidence_keep(evidence, test, image, &trial.named, error)) &&
                        flag_for_review(grader, test, grade_find_test(grade, test->name), error) &&
                        (!with_picture ||
                         set_picture(grade_find_test(grade, test->name), &picture, error))
                  : trial.unreadable && grade_add_failure(grade, test, "unreadable_image",
                                                          error->detail, NULL, error);
    buffer_free(&picture);
    return ok;
}

bool grade_add_picture(Grader *grader, json_t *grade, const Test *test, Bytes image, Error *error)
{
    Buffer picture = {0};
    Trial trial = {image, .skip_diagnosis = true, .picture = &picture};
    json_t *verdict = test_try(grader, test, &trial, error);
    bool ok = verdict ? set_picture(grade_find_test(grade, test->name), &picture, error)
                      : trial.unreadable;
    json_decref(verdict);
    buffer_free(&picture);
    return ok;
}

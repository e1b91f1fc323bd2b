#include "server/grading/grade.h"

#include <nettle/base64.h>

#include "server/grading/findings.h"
#include "server/grading/verdict.h"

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

static void add_points(json_t *grade, const char *key, double points)
{
    json_real_set(json_object_get(grade, key), points_add(member_number(grade, key), points));
}

/* Takes over `verdict`, which is NULL if memory ran out. */
static bool add_test(json_t *grade, const Test *test, json_t *verdict, Error *error)
{
    double score = member_flag(verdict, "pass") ? test->points : 0;
    json_t *entry = json_pack("{ss sf sf sb}", "name", test->name, "score", score, "max_score",
                              test->points, "hidden", test->hidden);
    bool failed = json_object_update_new(entry, verdict) != 0;
    if (json_array_append_new(json_object_get(grade, "tests"), entry) != 0 || failed)
        return error_no_memory(error);
    add_points(grade, "score", score);
    add_points(grade, "max_score", test->points);
    return true;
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

bool grade_add_image(Grader *grader, json_t *grade, const Test *test, Bytes image,
                     bool with_picture, Error *error)
{
    Scene *scene = assignment_read_scene_on(grader->runner, test, grader->limits, error);
    if (!scene)
        return false;
    Buffer picture = {0};
    Reference reference = {.scene = scene, .folder = test->folder};
    Trial trial = {image, test->options, .picture = with_picture ? &picture : NULL};
    json_t *verdict = verdict_reach(grader, &reference, &trial, error);
    bool ok = verdict ? add_test(grade, test, json_incref(verdict), error)
                      : trial.unreadable && grade_add_failure(grade, test, "unreadable_image",
                                                              error->detail, NULL, error);
    json_t *tests = json_object_get(grade, "tests");
    if (ok && verdict && with_picture)
        ok = json_object_set_new(json_array_get(tests, json_array_size(tests) - 1), "picture",
                                 data_uri(buffer_bytes(&picture))) == 0 ||
             error_no_memory(error);
    json_decref(verdict);
    buffer_free(&picture);
    reference_free(&reference);
    scene_destroy(scene);
    return ok;
}

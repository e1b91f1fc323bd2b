/* Scenes in every format, rendered small and explained; questions for explain; and assignments. */
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/importers/document.h"
#include "renderer/render.h"
#include "server/cli/explain_text.h"
#include "server/grading/grade.h"
#include "server/grading/reports.h"
#include "server/work/renders.h"
#include "tests/fuzz/targets.h"

enum { WIDTH = 7, HEIGHT = 5, STEPS = 300 };

static const SceneOptions small = {&fuzz_limits, .width = WIDTH, .height = HEIGHT};

/* Counts questions instead of time, so that an input does the same on every run. */
static bool keep_going(void *steps_left)
{
    return --*(long *)steps_left > 0;
}

static void release_or_check(json_t *json, const Error *error)
{
    if (!json)
        fuzz_check_error(error);
    json_decref(json);
}

static void check_round_trip(const Scene *scene)
{
    Error error = {0};
    json_t *json = scene_to_json(scene);
    Scene *again = scene_from_json(json, &small, &error);
    if (!again)
        fprintf(stderr, "%s: %s\n", error.pointer, error.detail);
    REQUIRE(again && strcmp(scene_digest(scene).hex, scene_digest(again).hex) == 0);
    scene_destroy(again);
    json_decref(json);
}

static void use_render(Render *render, const Runner *runner, size_t variety)
{
    Error error = {0};
    Buffer file = {0};
    if (!render_whole(render, runner, &file, &error))
        fuzz_check_error(&error);
    buffer_free(&file);
    int x = (int)(variety % WIDTH), y = (int)(variety % HEIGHT);
    json_t *question = json_pack("{s[ii]}", "pixel", x, y);
    *(long *)runner->context = STEPS;
    release_or_check(render_explain(render, question, runner, &error), &error);
    json_decref(question);
    json_decref(render_warnings(render, runner));
    json_decref(render_object_at(render, x, y));
}

/* The input's length picks the output format, the faults and the pixel to explain. */
static void render_small(json_t *document, size_t variety)
{
    Error error = {0};
    long steps_left = STEPS;
    Runner runner = {keep_going, .context = &steps_left};
    RenderOptions options = {(OutputFormat)(variety % 3), variety % 4 ? 0 : variety / 4 % 8};
    Scene *scene = scene_from_json(document, &small, &error);
    Render *render = scene ? render_create(scene, options, NULL, &runner, &error) : NULL;
    if (scene)
        check_round_trip(scene);
    if (render) {
        use_render(render, &runner, variety);
        render_destroy(render);
    } else {
        fuzz_check_error(&error);
    }
    scene_destroy(scene);
}

static void convert_and_render(Bytes input, DocumentFormat format)
{
    Error error = {0};
    json_t *document = document_read(input, format, NULL, &fuzz_limits, &error);
    if (document)
        render_small(document, input.size);
    release_or_check(document, &error);
}

void fuzz_scene(Bytes input)
{
    convert_and_render(input, DOCUMENT_DETECT);
}

void fuzz_cse167(Bytes input)
{
    convert_and_render(input, DOCUMENT_CSE167);
}

void fuzz_cs1230(Bytes input)
{
    convert_and_render(input, DOCUMENT_CS1230);
}

static void work_out(const Scene *scene, json_t *question, json_t *reply)
{
    Buffer text = {0};
    json_t *fields = scene_to_json(scene);
    REQUIRE(explain_text_write(fields, question, reply, &text) && json_write(reply, 0, &text));
    json_decref(fields);
    buffer_free(&text);
}

void fuzz_question(Bytes input)
{
    Error error = {0};
    long steps_left = STEPS;
    Runner runner = {keep_going, .context = &steps_left};
    json_t *question = json_read(input, &fuzz_limits, &error);
    Scene *scene =
        question ? scene_from_json(json_object_get(question, "scene"), &small, &error) : NULL;
    Render *render = scene ? render_create(scene, (RenderOptions){0}, NULL, &runner, &error) : NULL;
    json_t *reply = render ? render_explain(render, question, &runner, &error) : NULL;
    if (reply)
        work_out(scene, question, reply);
    release_or_check(reply, &error);
    render_destroy(render);
    scene_destroy(scene);
    json_decref(question);
}

static void write_reports(const json_t *grade)
{
    for (ReportFormat format = 0; report_format_names[format]; format++) {
        Buffer file = {0};
        Error error;
        REQUIRE(report_write(format, grade, &file, &error));
        buffer_free(&file);
    }
}

/* A wrong image of the seeds' size, so that every test is diagnosed too. */
static void grade_all(Grader *grader, const Assignment *assignment)
{
    Bytes image = bytes_of_string("P2 4 3 9  0 1 2 3  4 5 6 7  8 9 0 1");
    json_t *grade = grade_create(assignment);
    Error error = {0};
    Evidence evidence = {.assignment = assignment};
    bool ok = assignment_check(grader, assignment, &error);
    for (size_t i = 0; ok && i < assignment->count; i++)
        ok = grade_add_image(grader, grade, &assignment->tests[i], image, false, &evidence, &error);
    ok = ok && evidence_weigh(&evidence, grader, grade, &error);
    evidence_free(&evidence);
    if (ok)
        write_reports(grade);
    else
        fuzz_check_error(&error);
    json_decref(grade);
}

void fuzz_assignment(Bytes input)
{
    Assignment assignment;
    Error error = {0};
    if (assignment_read(input, NULL, &fuzz_limits, NULL, &assignment, &error)) {
        long steps_left = 20 * STEPS;
        Runner runner = {keep_going, .context = &steps_left};
        Renders *renders = renders_create(&default_renders_settings, NULL);
        Grader grader = {renders, NULL, &fuzz_limits, &runner, .spare_seconds = 3600};
        grade_all(&grader, &assignment);
        renders_destroy(renders);
        release_or_check(assignment_describe(&assignment, false), &error);
    } else {
        fuzz_check_error(&error);
    }
    assignment_free(&assignment);
}

#include "server/grading/reference.h"

#include <math.h>

#include "server/work/clock.h"
#include "server/work/renders.h"

void reference_free(Reference *reference)
{
    json_decref(reference->json);
    reference->json = NULL;
}

void pixels_free(Pixels *pixels)
{
    if (pixels->result)
        result_release(pixels->result);
    else
        image_free(&pixels->image);
    *pixels = (Pixels){0};
}

static bool blame_reference(Error *error)
{
    if (error_is_ours(error))
        return false;
    return error_set(error, error->kind == ERROR_SYNTAX ? ERROR_INVALID : error->kind,
                     "the reference cannot be read: %s", error->detail);
}

bool reference_check_scene(Grader *grader, const Scene *scene, Error *error)
{
    json_t *warnings = renders_check(grader->renders, scene, grader->runner, error);
    bool ok = warnings != NULL;
    json_decref(warnings);
    return ok;
}

bool reference_check_memory(Grader *grader, size_t bytes, Error *error)
{
    return !grader->budget || budget_allows(renders_budget(grader->renders), bytes, error);
}

bool reference_measure(const Reference *reference, Image *size, Error *error)
{
    if (!reference->scene)
        return image_measure(reference->file, size, error) || blame_reference(error);
    *size =
        (Image){.width = scene_width(reference->scene), .height = scene_height(reference->scene)};
    return true;
}

/* Takes over `result`, which may be NULL. */
static bool adopt(const Scene *scene, Result *result, Pixels *pixels)
{
    if (result)
        *pixels = (Pixels){{.width = scene_width(scene),
                            .height = scene_height(scene),
                            .pixels = result->file.data},
                           result};
    return result != NULL;
}

bool reference_pixels(Grader *grader, const Reference *reference, Pixels *pixels, Error *error)
{
    *pixels = (Pixels){0};
    if (!reference->scene)
        return image_read(reference->file, grader->limits, &pixels->image, error) ||
               blame_reference(error);
    RenderOptions options = {.format = OUTPUT_PIXELS};
    return adopt(
        reference->scene,
        renders_get(grader->renders, reference->scene, options, grader->runner, NULL, error),
        pixels);
}

static bool write_out(Reference *reference)
{
    if (reference->scene && !reference->json) {
        reference->json = scene_to_json(reference->scene);
        reference->digest = render_key(reference->scene, (RenderOptions){.format = OUTPUT_PIXELS});
    }
    return reference->json != NULL;
}

json_t *reference_lights(Reference *reference)
{
    return write_out(reference) ? json_object_get(reference->json, "lights") : NULL;
}

/* Edits only replace objects' members, so lists of numbers, which are most of a mesh, are shared.
 */
static json_t *copy_for_editing(json_t *value)
{
    if (!json_is_object(value) && !json_is_object(json_array_get(value, 0)))
        return json_incref(value);
    json_t *copy = json_is_object(value) ? json_object() : json_array(), *member;
    const char *key;
    size_t i;
    bool failed = false;
    json_object_foreach(value, key, member)
        failed |= json_object_set_new_nocheck(copy, key, copy_for_editing(member)) != 0;
    json_array_foreach(value, i, member)
        failed |= json_array_append_new(copy, copy_for_editing(member)) != 0;
    if (failed)
        json_decref(copy);
    return failed ? NULL : copy;
}

/* Leaves `*scene` NULL if it has no room for one of the mistakes. */
static bool edit_scene(const Grader *grader, const Reference *reference, const Mistakes *mistakes,
                       Scene **scene, Error *error)
{
    json_t *json = copy_for_editing(reference->json);
    if (!json)
        return error_no_memory(error);
    bool possible = true;
    for (size_t i = 0; i < mistakes->count; i++) {
        const Mistake *mistake = &mistakes->items[i];
        possible &=
            !mistake->hypothesis->edit || mistake->hypothesis->edit(json, mistake->argument);
    }
    SceneOptions options = {.limits = grader->limits, .folder = reference->folder};
    *scene = possible ? scene_from_json(json, &options, error) : NULL;
    json_decref(json);
    return !possible || *scene;
}

/* The grader's Runner, which also stops at a deadline. */
typedef struct {
    const Runner *inner;
    double deadline;
} Timer;

static bool timer_keep_going(void *context)
{
    const Timer *timer = context;
    return runner_keep_going(timer->inner) && clock_now() < timer->deadline;
}

static void timer_spread(void *context, size_t count, RunnerTask *task, void *argument)
{
    runner_spread(((const Timer *)context)->inner, count, task, argument);
}

static bool render_in_time(Grader *grader, const Reference *reference, const Mistakes *mistakes,
                           Pixels *pixels, Error *error)
{
    Timer timer = {grader->runner, clock_now() + grader->spare_seconds};
    Runner runner = {timer_keep_going, timer_spread, runner_threads(grader->runner), &timer};
    RenderOptions options = {.format = OUTPUT_PIXELS};
    for (size_t i = 0; i < mistakes->count; i++)
        options.faults |= mistakes->items[i].hypothesis->faults;
    Scene *scene = NULL;
    bool ok =
        edit_scene(grader, reference, mistakes, &scene, error) &&
        (!scene ||
         adopt(scene, renders_get(grader->renders, scene, options, &runner, NULL, error), pixels));
    scene_destroy(scene);
    grader->spare_seconds = timer.deadline - clock_now();
    /* A mistake that cannot be rendered is only one that cannot be named. */
    return ok || runner_keep_going(grader->runner);
}

/* A name for the render that can be had without editing the scene and reading it again. */
static Digest alias_of(const Reference *reference, const Mistakes *mistakes)
{
    struct sha256_ctx state;
    sha256_init(&state);
    sha256_update(&state, DIGEST_LENGTH, (const uint8_t *)reference->digest.hex);
    for (size_t i = 0; i < mistakes->count; i++) {
        double words[2] = {(double)(mistakes->items[i].hypothesis - hypotheses),
                           mistakes->items[i].argument};
        sha256_update(&state, sizeof words, (const uint8_t *)words);
    }
    return digest_finish(&state);
}

bool reference_pixels_with(Grader *grader, Reference *reference, const Mistakes *mistakes,
                           Pixels *pixels, Error *error)
{
    *pixels = (Pixels){0};
    if (!reference->scene)
        return true;
    if (!write_out(reference))
        return error_no_memory(error);
    Cache *cache = renders_cache(grader->renders);
    Digest alias = alias_of(reference, mistakes);
    grader->spare_seconds = fmin(grader->spare_seconds, grader->cutoff - clock_now());
    if (adopt(reference->scene, cache_get(cache, &alias), pixels) || grader->spare_seconds <= 0)
        return true;
    if (!render_in_time(grader, reference, mistakes, pixels, error))
        return false;
    if (pixels->result)
        cache_alias(cache, &alias, &pixels->result->key);
    return true;
}

typedef struct {
    const Spot *spots;
    size_t count;
    json_t *objects;
} Survey;

static bool survey(Render *render, void *context, const Runner *runner, Error *error)
{
    const Survey *s = context;
    for (size_t i = 0; i < s->count; i++) {
        if (!runner_keep_going(runner))
            return error_stopped(error);
        if (json_array_append_new(s->objects,
                                  render_object_at(render, s->spots[i].x, s->spots[i].y)))
            return error_no_memory(error);
    }
    return true;
}

json_t *reference_objects_at(Grader *grader, const Reference *reference, const Spot *spots,
                             size_t count, Error *error)
{
    Survey s = {spots, count, json_array()};
    if (renders_compile(grader->renders, reference->scene, (RenderOptions){.format = OUTPUT_PIXELS},
                        survey, &s, grader->runner, error))
        return s.objects;
    json_decref(s.objects);
    return NULL;
}

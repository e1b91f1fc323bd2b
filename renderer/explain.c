/* Reads a question about one colour, and has the kernel answer it. */
#include <stdlib.h>
#include <string.h>

#include "renderer/base/json.h"
#include "renderer/base/unknown.h"
#include "renderer/explain/recorder.h"
#include "renderer/explain/reply.h"
#include "renderer/render_state.h"

typedef struct {
    const World *world;
    Error *error;
    Arena arena;
    Probe probe;
    CompiledMaterial material; /* a bare surface's */
} Question;

/* The member's key is the pointer's last step. A point comes out in world space. */
static bool read_member(Question *q, json_t *object, const char *pointer, bool is_direction,
                        Float3 *out)
{
    Vector v;
    if (!scene_read_vector(json_object_get(object, strrchr(pointer, '/') + 1), is_direction, &v,
                           q->error)) {
        error_nest(q->error, pointer);
        return false;
    }
    *out = float3_of(is_direction ? vector_unit(v) : vector_sub(v, q->world->origin));
    return true;
}

static bool is_index(const json_t *value, int count)
{
    double x = json_number_value(value);
    return json_is_number(value) && x >= 0 && x < count && x == floor(x);
}

static bool read_pixel(Question *q, json_t *pixel)
{
    int width = scene_width(q->world->scene), height = scene_height(q->world->scene);
    json_t *x = json_array_get(pixel, 0), *y = json_array_get(pixel, 1);
    if (json_array_size(pixel) != 2 || !is_index(x, width) || !is_index(y, height))
        return error_at_pointer(q->error, ERROR_INVALID, "/pixel",
                                "expected whole numbers [x, y], from [0, 0] to [%d, %d]", width - 1,
                                height - 1);
    q->probe.type = PROBE_PIXEL;
    q->probe.x = (int)json_number_value(x);
    q->probe.y = (int)json_number_value(y);
    return true;
}

static bool read_ray(Question *q, json_t *ray)
{
    static const char *const keys[] = {"origin", "direction"};
    q->probe.type = PROBE_RAY;
    return check_known_keys(ray, "/ray", keys, COUNT_OF(keys), q->error) &&
           read_member(q, ray, "/ray/origin", false, &q->probe.origin) &&
           read_member(q, ray, "/ray/direction", true, &q->probe.direction);
}

static const Image *refuse_image(void *context, const Source *source, Error *error)
{
    (void)context;
    (void)source;
    error_set(error, ERROR_INVALID, "a bare surface has no uv, so it cannot have an image");
    return NULL;
}

static bool read_finish(Question *q, json_t *value)
{
    MaterialCompiler compiler = {&q->world->scene->render, &q->arena, .find_image = refuse_image};
    const Material *material = scene_read_material(q->world->scene, value, &q->arena, q->error);
    q->probe.material = &q->material;
    if (material && material_compile(&compiler, material, &q->material, q->error))
        return true;
    error_nest(q->error, "/surface/material");
    return false;
}

/* Its ray comes from the eye, or else from the camera. */
static bool read_surface(Question *q, json_t *surface)
{
    static const char *const keys[] = {"point", "normal", "material"};
    Probe *probe = &q->probe;
    if (!check_known_keys(surface, "/surface", keys, COUNT_OF(keys), q->error) ||
        !read_member(q, surface, "/surface/point", false, &probe->point) ||
        !read_member(q, surface, "/surface/normal", true, &probe->normal) ||
        !read_finish(q, json_object_get(surface, "material")))
        return false;
    probe->type = PROBE_SURFACE;
    probe->origin_of_world = float3_of(q->world->origin);
    probe->origin = probe->has_eye ? probe->eye : q->world->view.position;
    probe->direction =
        float3_of(vector_unit(vector_sub(float3_widen(probe->point), float3_widen(probe->origin))));
    return !float3_is_zero(probe->direction) ||
           error_at_pointer(q->error, ERROR_INVALID, "/surface/point",
                            "is where the eye is, so there is no direction of view");
}

static bool read_question(Question *q, json_t *request)
{
    static const char *const keys[] = {"scene", "pixel", "ray", "surface", "eye"};
    if (!check_known_keys(request, "", keys, COUNT_OF(keys), q->error))
        return false;
    json_t *pixel = json_object_get(request, "pixel"), *ray = json_object_get(request, "ray");
    json_t *surface = json_object_get(request, "surface");
    if ((pixel != NULL) + (ray != NULL) + (surface != NULL) != 1)
        return error_set(q->error, ERROR_INVALID,
                         "ask about exactly one of \"pixel\", \"ray\" and \"surface\"");
    q->probe.has_eye = json_object_get(request, "eye") != NULL;
    if (q->probe.has_eye && !read_member(q, request, "/eye", false, &q->probe.eye))
        return false;
    return pixel ? read_pixel(q, pixel) : ray ? read_ray(q, ray) : read_surface(q, surface);
}

/* With a recorder, traces the probe's tree; without, its pixel as an ordinary render does. */
static bool trace(const Kernel *kernel, Question *q, const Runner *runner, Recorder *recorder,
                  Reading *reading)
{
    Job job = {q->world, runner, .workspace = calloc(1, kernel->workspace_size(q->world->scene))};
    if (!job.workspace)
        return error_no_memory(q->error);
    bool finished = recorder ? kernel->probe(&job, &q->probe, recorder, reading)
                             : kernel->read_pixel(&job, q->probe.x, q->probe.y, reading);
    free(job.workspace);
    return finished || error_stopped(q->error);
}

static json_t *reply_of(const Scene *scene, const Reading *reading, bool is_whole_pixel)
{
    const uint8_t *bytes = reading->bytes;
    return json_pack(
        "{so s[iii] sI ss ss so}", "color", json_of_float3(reading->color), "bytes", bytes[0],
        bytes[1], bytes[2], "samples", (json_int_t)(is_whole_pixel ? scene->image.samples : 1),
        "integrator", integrator_name(scene->render.integrator), "pass",
        pass_name(scene->render.pass), "ambient", json_of_float3(float3_of_rgb(scene->ambient, 1)));
}

static json_t *answer(const Render *render, Question *q, const Runner *runner, Recorder *recorder)
{
    Reading reading;
    bool is_whole_pixel = q->probe.type == PROBE_PIXEL && !q->probe.has_eye;
    if (!trace(&kernel_recording, q, runner, recorder, &reading) ||
        (is_whole_pixel && !trace(render->kernel, q, runner, NULL, &reading)))
        return NULL;
    json_t *reply = reply_of(q->world->scene, &reading, is_whole_pixel);
    if (reply && recorder_finish(recorder, reply))
        return reply;
    json_decref(reply);
    error_no_memory(q->error);
    return NULL;
}

json_t *render_explain(const Render *render, json_t *request, const Runner *runner, Error *error)
{
    Question q = {.world = &render->compiled.world, .error = error};
    Recorder *recorder = recorder_create(q.world);
    bool ok = (recorder || error_no_memory(error)) && read_question(&q, request);
    json_t *reply = ok ? answer(render, &q, runner, recorder) : NULL;
    recorder_destroy(recorder);
    arena_free(&q.arena);
    return reply;
}

json_t *render_object_at(const Render *render, int x, int y)
{
    const World *world = &render->compiled.world;
    int32_t primitive = render->kernel->pick(world, (Region){x, y, .width = 1, .height = 1}, NULL);
    return primitive < 0 ? json_null() : reply_object(world, primitive);
}

/* Routes that describe a scene instead of rendering it. */
#include "renderer/base/json.h"
#include "server/routes/profiles.h"
#include "server/routes/rendering.h"
#include "server/routes/routes.h"
#include "server/work/conversion.h"

/* The tree of a scene with its defaults is several times that of the scene as it was sent. */
enum { DEFAULTS_GROWTH = 4 };

static bool describe(const Request *request, const Scene *scene, json_t *warnings, Reply *reply,
                     const Runner *runner, Error *error)
{
    size_t size = DEFAULTS_GROWTH * request->body.size;
    if (!service_parse_begin(request->service, size, runner, error))
        return false;
    bool ok =
        reply_json(reply, 200,
                   json_pack("{sosO}", "scene", scene_to_json(scene), "warnings", warnings), error);
    service_parse_end(request->service, size);
    return ok;
}

bool handle_validate(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    SceneOptions overrides;
    OutputFormat format;
    if (!service_hold_scene(request->service, request->body.size, runner, error))
        return false;
    Scene *scene =
        rendering_read_query(request, &overrides, &format, error)
            ? service_read_scene(request->service, request->body, overrides, runner, error)
            : NULL;
    json_decref(overrides.set);
    if (!scene)
        return false;
    json_t *warnings = renders_check(request->service->renders, scene, runner, error);
    bool ok = warnings && describe(request, scene, warnings, reply, runner, error);
    json_decref(warnings);
    scene_destroy(scene);
    return ok;
}

typedef struct {
    json_t *question, *answer;
    bool compiled;
} Explaining;

static bool explain(Render *render, void *context, const Runner *runner, Error *error)
{
    Explaining *explaining = context;
    explaining->compiled = true;
    explaining->answer = render_explain(render, explaining->question, runner, error);
    return explaining->answer != NULL;
}

/* Takes the scene out of the question, whose tree is then small. */
static Scene *take_scene(json_t *question, const SceneOptions *overrides, Error *error)
{
    json_t *value = json_object_get(question, "scene");
    if (!value) {
        error_at_pointer(error, ERROR_INVALID, "/scene",
                         "expected {\"scene\": ...} with one of \"pixel\", \"ray\" or \"surface\"");
        return NULL;
    }
    Scene *scene = scene_from_json(value, overrides, error);
    if (!scene)
        error_nest(error, "/scene");
    json_object_del(question, "scene");
    return scene;
}

bool handle_explain(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    SceneOptions overrides;
    RenderOptions options = {0};
    if (!rendering_read_query(request, &overrides, &options.format, error) ||
        !service_hold_scene(service, request->body.size, runner, error) ||
        !service_parse_begin(service, request->body.size, runner, error)) {
        json_decref(overrides.set);
        return false;
    }
    overrides.runner = runner;
    Explaining explaining = {.question =
                                 json_read_on(runner, request->body, &service->limits, error)};
    Scene *scene = explaining.question ? take_scene(explaining.question, &overrides, error) : NULL;
    json_decref(overrides.set);
    service_parse_end(service, request->body.size);
    bool ok = scene && renders_compile(service->renders, scene, options, explain, &explaining,
                                       runner, error);
    if (scene && !ok && !explaining.compiled && error->pointer[0])
        error_nest(error, "/scene");
    json_decref(explaining.question);
    scene_destroy(scene);
    return ok && reply_json(reply, 200, explaining.answer, error);
}

const char *const convert_query[] = {"from", PROFILE_QUERY, NULL};

bool handle_convert(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    DocumentFormat format;
    if (!document_format_named(request_query(request, "from"), &format, error))
        return error_set(error, ERROR_SYNTAX, "from: %s", error->detail);
    Profile profile = {0};
    bool ok = profiles_read_query(request, &profile, error) &&
              service_parse_begin(service, request->body.size, runner, error);
    if (ok) {
        SceneOptions options = {&service->limits, .runner = runner, .set = profile.set};
        json_t *scene = conversion_read(request->body, format, &options, error);
        ok = scene && reply_json(reply, 200, scene, error);
        service_parse_end(service, request->body.size);
    }
    profile_free(&profile);
    return ok;
}

bool handle_schema(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)request, (void)runner;
    if (!reply_json(reply, 200, scene_schema(), error))
        return false;
    reply->etag = digest_of(buffer_bytes(&reply->body));
    reply_header(reply, "Cache-Control", "no-cache");
    return true;
}

/* candela explain */
#include <stdlib.h>
#include <string.h>

#include "renderer/base/json.h"
#include "server/cli/commands.h"
#include "server/cli/explain_text.h"
#include "server/cli/input.h"
#include "server/cli/output.h"
#include "server/cli/profile_options.h"
#include "server/cli/report.h"
#include "server/work/renders.h"

typedef struct {
    const char *scene, *pixel, *ray, *direction, *surface, *normal, *material, *eye;
    size_t width, height, samples;
    bool json;
    ProfileOptions course;
    Profile profile;
    Limits limits;
    json_t *question, *reply;
} Settings;

#define AT(field) offsetof(Settings, field)

static const Option options[] = {
    {"pixel", OPTION_TEXT, AT(pixel), "X,Y", .help = "a pixel; 0,0 is the top left one"},
    {"ray", OPTION_TEXT, AT(ray), "X,Y,Z", .help = "or a ray's origin, with --direction"},
    {"direction", OPTION_TEXT, AT(direction), "X,Y,Z", .help = "the way that the ray goes"},
    {"surface", OPTION_TEXT, AT(surface), "X,Y,Z", .help = "or a point to light, with --normal"},
    {"normal", OPTION_TEXT, AT(normal), "X,Y,Z", .help = "the normal at that point"},
    {"material", OPTION_TEXT, AT(material), "M",
     .help = "its material: a name in the scene, or JSON"},
    {"eye", OPTION_TEXT, AT(eye), "X,Y,Z",
     .help = "the observer for V (default: the ray's origin, or the camera)"},
    {"json", OPTION_FLAG, AT(json), .help = "print the reply of POST /v1/explain"},
    {"width", OPTION_COUNT, AT(width), "W", "as for render", .least = 1, .most = MOST_IMAGE_SIDE},
    {"height", OPTION_COUNT, AT(height), "H", "likewise", .least = 1, .most = MOST_IMAGE_SIDE},
    {"samples", OPTION_COUNT, AT(samples), "N", "likewise", .least = 1, .most = MOST_SAMPLES},
    {"Course", OPTION_GROUP, AT(course), .group = profile_options},
    {"Limits", OPTION_GROUP, AT(limits), .group = limit_options},
    {0},
};

/* The option that each part of a question comes from. */
static const struct {
    const char *pointer, *option;
} origins[] = {
    {"/pixel", "--pixel"},
    {"/ray/origin", "--ray"},
    {"/ray/direction", "--direction"},
    {"/surface/point", "--surface"},
    {"/surface/normal", "--normal"},
    {"/surface/material", "--material"},
    {"/eye", "--eye"},
};

static int report_question(const char *scene, Error *error)
{
    for (size_t i = 0; i < COUNT_OF(origins); i++) {
        if (!bytes_start_with(bytes_of_string(error->pointer), origins[i].pointer))
            continue;
        const char *rest = error->pointer + strlen(origins[i].pointer);
        memmove(error->pointer, rest, strlen(rest) + 1);
        return report_error(origins[i].option, error);
    }
    return report_error(scene, error);
}

/* Takes "1,2,3" and also "(1, 2, 3)", as this command prints it. NULL for no text. */
static json_t *read_numbers(const char *option, const char *text, int count)
{
    if (!text)
        return NULL;
    double x[3] = {0};
    const char *next = text + strspn(text, "([");
    bool ok = true;
    for (int i = 0; ok && i < count; i++) {
        char *end;
        x[i] = strtod(next, &end);
        ok = end > next && isfinite(x[i]);
        next = end + strspn(end, i + 1 < count ? " " : " )]");
        ok = ok && *next++ == (i + 1 < count ? ',' : '\0');
    }
    if (!ok)
        options_fail(&explain_command, "--%s takes %d numbers with commas between them", option,
                     count);
    return count == 2 ? json_pack("[ff]", x[0], x[1]) : json_pack("[fff]", x[0], x[1], x[2]);
}

static void check_combination(const Settings *s)
{
    if (!!s->pixel + !!s->ray + !!s->surface != 1)
        options_fail(&explain_command, "give exactly one of --pixel, --ray and --surface");
    if (!s->ray != !s->direction)
        options_fail(&explain_command, "--ray and --direction go together");
    if (!s->surface != !s->normal || (s->material && !s->surface))
        options_fail(&explain_command,
                     "--surface and --normal go together, and --material needs both");
}

/* Exits after a mistake in the numbers. */
static json_t *read_question(const Settings *s, Error *error)
{
    json_t *material = NULL, *question;
    if (s->material) {
        material = s->material[0] == '{'
                       ? json_read(bytes_of_string(s->material), &s->limits, error)
                       : json_string(s->material);
        if (!material)
            return NULL;
    }
    json_t *eye = read_numbers("eye", s->eye, 3);
    if (s->pixel)
        question = json_pack("{so so*}", "pixel", read_numbers("pixel", s->pixel, 2), "eye", eye);
    else if (s->ray)
        question = json_pack("{s{so so} so*}", "ray", "origin", read_numbers("ray", s->ray, 3),
                             "direction", read_numbers("direction", s->direction, 3), "eye", eye);
    else
        question = json_pack(
            "{s{so so so*} so*}", "surface", "point", read_numbers("surface", s->surface, 3),
            "normal", read_numbers("normal", s->normal, 3), "material", material, "eye", eye);
    return question;
}

static bool ask(Render *render, void *context, const Runner *runner, Error *error)
{
    Settings *s = context;
    s->reply = render_explain(render, s->question, runner, error);
    return s->reply != NULL;
}

static bool print_reply(const Settings *s, const Scene *scene, Error *error)
{
    if (s->json)
        return output_write_json("-", json_incref(s->reply), error);
    Buffer text = {0};
    json_t *fields = scene_to_json(scene);
    bool ok = (fields && explain_text_write(fields, s->question, s->reply, &text)) ||
              error_no_memory(error);
    ok = ok && output_write("-", buffer_bytes(&text), error);
    json_decref(fields);
    buffer_free(&text);
    return ok;
}

static int explain(void *argument, const Runner *runner)
{
    Settings *s = argument;
    SceneOptions overrides = {&s->limits,
                              .width = (int)s->width,
                              .height = (int)s->height,
                              .samples = (int)s->samples,
                              .runner = runner,
                              .set = s->profile.set};
    Error error;
    Scene *scene = input_read_scene(s->scene, overrides, &error);
    if (!scene)
        return report_error(s->scene, &error);
    bool ok = renders_compile(NULL, scene, (RenderOptions){0}, ask, s, runner, &error) &&
              print_reply(s, scene, &error);
    json_decref(s->reply);
    scene_destroy(scene);
    return ok ? STATUS_DONE : report_question(s->scene, &error);
}

static int run(int argc, char **argv)
{
    Settings settings = {.limits = default_limits};
    options_parse(&explain_command, argc, argv, &settings);
    settings.scene = argv[0];
    check_combination(&settings);
    Error error = {.kind = ERROR_INVALID, .detail = "is not UTF-8 text"};
    if (!(settings.question = read_question(&settings, &error)))
        return report_error("--material", &error);
    settings.profile = profile_options_load(&explain_command, &settings.course, &settings.limits);
    int status = command_run_on_pool(0, explain, &settings);
    profile_free(&settings.profile);
    json_decref(settings.question);
    return status;
}

const Command explain_command = {
    .name = "explain",
    .summary = "work out one colour, equation by equation",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .details = "Prints every ray behind a pixel, a ray of your own, or a point of a surface.\n"
               "For the path integrator it shows one sample's path.",
    .examples = "candela explain examples/glass.json --pixel 400,250\n"
                "candela explain scene.json --ray 8,4,6 --direction -0.8,0,0.6 --eye 0,10,0\n"
                "candela explain scene.json --surface 3,1,3 --normal 0.6,0,0.8 --material red\n"
                "candela explain scene.json --pixel 10,20 --json | jq .ray.hit.lights\n",
    .options = options,
    .run = run,
};

/* candela render */
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "renderer/base/file.h"
#include "server/cli/commands.h"
#include "server/cli/input.h"
#include "server/cli/output.h"
#include "server/cli/profile_options.h"
#include "server/cli/progress.h"
#include "server/cli/report.h"
#include "server/work/renders.h"

typedef struct {
    const char *scene, *output, *pass;
    size_t threads, width, height, samples;
    int format; /* an OutputFormat, or -1 to go by the output's name */
    bool quiet;
    ProfileOptions course;
    Profile profile;
    Limits limits;
} Settings;

#define AT(field) offsetof(Settings, field)

static const Option options[] = {
    {"output", OPTION_TEXT, AT(output), "FILE", "- is standard output", .letter = 'o',
     .fallback = "out.png"},
    {"width", OPTION_COUNT, AT(width), "W", "replaces the scene's; alone, it keeps the aspect",
     .least = 1, .most = MOST_IMAGE_SIDE},
    {"height", OPTION_COUNT, AT(height), "H", "likewise", .least = 1, .most = MOST_IMAGE_SIDE},
    {"samples", OPTION_COUNT, AT(samples), "N", "samples per pixel", .least = 1,
     .most = MOST_SAMPLES},
    {"pass", OPTION_TEXT, AT(pass), "P",
     .help = "one term or kind of data, such as diffuse, normal or depth"},
    {"format", OPTION_CHOICE, AT(format), "F", "overrides the output's extension",
     .choices = output_format_names},
    OPTION_THREADS(AT(threads)),
    {"quiet", OPTION_FLAG, AT(quiet), .help = "no warnings and no progress bar", .letter = 'q'},
    {"Course", OPTION_GROUP, AT(course), .group = profile_options},
    {"Limits", OPTION_GROUP, AT(limits), .group = limit_options},
    {0},
};

static OutputFormat choose_format(const Settings *settings)
{
    const char *extension = strrchr(settings->output, '.');
    if (settings->format >= 0)
        return (OutputFormat)settings->format;
    if (!extension || strcasecmp(extension + 1, output_format_names[OUTPUT_PFM]) != 0)
        return OUTPUT_PNG;
    return OUTPUT_PFM;
}

static bool trace(const Settings *settings, const Scene *scene, const Runner *runner, Sink sink,
                  Error *error)
{
    RenderOptions how = {.format = choose_format(settings)};
    Render *render = render_create(scene, how, NULL, runner, error);
    if (!render)
        return false;
    if (!settings->quiet) {
        json_t *warnings = render_warnings(render, runner);
        report_warnings(settings->scene, warnings);
        json_decref(warnings);
    }
    bool ok = settings->quiet ? render_stream(render, runner, sink, error)
                              : progress_render(scene, render, runner, sink, error);
    render_destroy(render);
    return ok;
}

static int render_scene(const Settings *settings, const Scene *scene, const Runner *runner)
{
    Error error;
    if (!output_check(settings->output, &error))
        return report_error(settings->output, &error);
    Output output = output_of(settings->output);
    int status = STATUS_DONE;
    if (!trace(settings, scene, runner, (Sink){output_append, &output}, &error))
        status = report_error(output.has_failed ? settings->output : settings->scene, &error);
    else if (!output_finish(&output, &error))
        status = report_error(settings->output, &error);
    output_free(&output);
    return status;
}

static int read_and_render(void *argument, const Runner *runner)
{
    const Settings *settings = argument;
    SceneOptions overrides = {.limits = &settings->limits,
                              .width = (int)settings->width,
                              .height = (int)settings->height,
                              .samples = (int)settings->samples,
                              .pass = settings->pass,
                              .is_one_off = true,
                              .runner = runner,
                              .set = settings->profile.set};
    Error error;
    Scene *scene = input_read_scene(settings->scene, overrides, &error);
    if (!scene)
        return report_error(settings->scene, &error);
    int status = render_scene(settings, scene, runner);
    scene_destroy(scene);
    return status;
}

static int run(int argc, char **argv)
{
    Settings settings = {.format = -1, .limits = default_limits};
    options_parse(&render_command, argc, argv, &settings);
    settings.scene = argv[0];
    if (path_is_standard(settings.output) && isatty(STDOUT_FILENO))
        options_fail(&render_command, "standard output is a terminal; name a file with -o");
    settings.profile = profile_options_load(&render_command, &settings.course, &settings.limits);
    int status = command_run_on_pool(settings.threads, read_and_render, &settings);
    profile_free(&settings.profile);
    return status;
}

const Command render_command = {
    .name = "render",
    .summary = "render a scene to a PNG",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .details = "SCENE is Candela's JSON or a course's scene file; - is standard input.",
    .examples = "candela render examples/phong-grid.json -o grid.png\n"
                "candela render scene.json --width 3840 --samples 16 -o poster.png\n"
                "candela render scene.json --pass specular -o highlights.png\n"
                "./make-scene | candela render - -o - > frame.png\n",
    .options = options,
    .run = run,
};

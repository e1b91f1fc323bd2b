/* candela validate */
#include <stdio.h>

#include "renderer/render.h"
#include "server/cli/commands.h"
#include "server/cli/input.h"
#include "server/cli/output.h"
#include "server/cli/profile_options.h"
#include "server/cli/report.h"
#include "server/work/renders.h"

typedef struct {
    const char *scene;
    bool json;
    ProfileOptions course;
    Profile profile;
    Limits limits;
} Settings;

static const Option options[] = {
    {"json", OPTION_FLAG, offsetof(Settings, json),
     .help = "print the scene with every default filled in, and the warnings"},
    {"Course", OPTION_GROUP, offsetof(Settings, course), .group = profile_options},
    {"Limits", OPTION_GROUP, offsetof(Settings, limits), .group = limit_options},
    {0},
};

static bool print_verdict(const Settings *settings, const Scene *scene, json_t *warnings,
                          Error *error)
{
    size_t count = json_array_size(warnings);
    report_warnings(settings->scene, warnings);
    if (settings->json)
        return output_write_json(
            "-",
            json_pack("{soso}", "scene", scene_to_json(scene), "warnings", json_incref(warnings)),
            error);
    printf("valid: %dx%d, %zu warning%s\n", scene_width(scene), scene_height(scene), count,
           count == 1 ? "" : "s");
    return true;
}

static int validate(void *argument, const Runner *runner)
{
    const Settings *settings = argument;
    Error error;
    SceneOptions overrides = {&settings->limits, .runner = runner, .set = settings->profile.set};
    Scene *scene = input_read_scene(settings->scene, overrides, &error);
    json_t *warnings = scene ? renders_check(NULL, scene, runner, &error) : NULL;
    bool ok = warnings && print_verdict(settings, scene, warnings, &error);
    json_decref(warnings);
    scene_destroy(scene);
    return ok ? STATUS_DONE : report_error(settings->scene, &error);
}

static int run(int argc, char **argv)
{
    Settings settings = {.limits = default_limits};
    options_parse(&validate_command, argc, argv, &settings);
    settings.scene = argv[0];
    settings.profile = profile_options_load(&validate_command, &settings.course, &settings.limits);
    int status = command_run_on_pool(0, validate, &settings);
    profile_free(&settings.profile);
    return status;
}

const Command validate_command = {
    .name = "validate",
    .summary = "check a scene and its files without rendering it",
    .operands = "SCENE",
    .least_operands = 1,
    .most_operands = 1,
    .details = "Warnings go to standard error and do not change the exit status.",
    .examples = "candela validate scene.json\n"
                "candela validate scene.json --json | jq .scene.camera\n",
    .options = options,
    .run = run,
};

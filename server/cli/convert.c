/* candela convert */
#include <stdlib.h>

#include "renderer/base/file.h"
#include "server/cli/commands.h"
#include "server/cli/input.h"
#include "server/cli/output.h"
#include "server/cli/profile_options.h"
#include "server/cli/report.h"
#include "server/work/conversion.h"

typedef struct {
    const char *from, *output;
    ProfileOptions course;
    Profile profile;
    Limits limits;
} Settings;

static const Option options[] = {
    {"from", OPTION_TEXT, offsetof(Settings, from), "FORMAT",
     .help = "cse167 or cs1230 (default: told by content)"},
    {"output", OPTION_TEXT, offsetof(Settings, output), "FILE", "the scene; - is standard output",
     .letter = 'o', .fallback = "-"},
    {"Course", OPTION_GROUP, offsetof(Settings, course), .group = profile_options},
    {"Limits", OPTION_GROUP, offsetof(Settings, limits), .group = limit_options},
    {0},
};

static json_t *convert_file(const char *path, DocumentFormat format, const Settings *settings,
                            Error *error)
{
    Buffer file = {0};
    char *folder = path_folder(path);
    SceneOptions how = {&settings->limits, folder, .set = settings->profile.set};
    json_t *json = NULL;
    if (folder ? input_read(path, how.limits->scene_bytes, &file, error) : error_no_memory(error))
        json = conversion_read(buffer_bytes(&file), format, &how, error);
    free(folder);
    buffer_free(&file);
    return json;
}

static int run(int argc, char **argv)
{
    Settings settings = {.limits = default_limits};
    DocumentFormat format;
    Error error;
    options_parse(&convert_command, argc, argv, &settings);
    if (!document_format_named(settings.from, &format, &error))
        options_fail(&convert_command, "%s", error.detail);
    settings.profile = profile_options_load(&convert_command, &settings.course, &settings.limits);
    json_t *json = convert_file(argv[0], format, &settings, &error);
    profile_free(&settings.profile);
    if (!json)
        return report_error(argv[0], &error);
    return output_write_json(settings.output, json, &error) ? STATUS_DONE
                                                            : report_error(settings.output, &error);
}

const Command convert_command = {
    .name = "convert",
    .summary = "turn a course's scene file into a Candela scene",
    .operands = "FILE",
    .least_operands = 1,
    .most_operands = 1,
    .details = "FILE is a UCSD CSE 167 or Berkeley CS 184 .test file, or Brown CS 1230 JSON\n"
               "or .ini. Every command reads these as they are; convert one to edit it. Paths\n"
               "to textures and meshes stay relative to FILE's folder.",
    .examples = "candela convert scene4.test -o scene4.json\n"
                "candela convert - --from cs1230 < spot_light.json\n",
    .options = options,
    .run = run,
};

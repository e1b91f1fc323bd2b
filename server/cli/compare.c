/* candela compare */
#include <stdlib.h>
#include <string.h>

#include "renderer/base/file.h"
#include "server/cli/commands.h"
#include "server/cli/grader.h"
#include "server/cli/input.h"
#include "server/cli/output.h"
#include "server/cli/profile_options.h"
#include "server/cli/report.h"
#include "server/grading/verdict.h"

typedef struct {
    const char *image, *reference, *scene, *diff;
    bool json;
    CompareOptions compare;
    OptionList accept;
    size_t width, height, threads;
    ProfileOptions course;
    Profile profile;
    Limits limits;
} Settings;

#define AT(field) offsetof(Settings, field)

static const Option options[] = {
    {"scene", OPTION_TEXT, AT(scene), "SCENE", .help = "render this as the reference"},
    {"diff", OPTION_TEXT, AT(diff), "OUT.png",
     .help = "write image, reference and heat map side by side"},
    {"json", OPTION_FLAG, AT(json), .help = "print the verdict as JSON"},
    {"tolerance", OPTION_COUNT, AT(compare.tolerance), "N",
     "levels of 255 that a channel may be off", .most = COMPARE_MOST_TOLERANCE},
    {"forgive-edges", OPTION_FLAG, AT(compare.forgive_edges),
     .help = "accept a pixel within the range of its neighbours"},
    {"max-bad", OPTION_NUMBER, AT(compare.max_bad), "SHARE", "the share of pixels that may be bad",
     .most = 1},
    {"max-bad-of", OPTION_CHOICE, AT(compare.max_bad_of), "WHAT",
     "the whole that this is a share of", .choices = max_bad_of_names},
    {"accept", OPTION_LIST, AT(accept), "CODE",
     .help = "a mistake that counts as correct; may be repeated"},
    {"block", OPTION_COUNT, AT(compare.block), "N",
     "compare the means of NxN squares, for noisy renders", .least = 1, .most = COMPARE_MOST_BLOCK},
    {"width", OPTION_COUNT, AT(width), "W", "replaces the scene's; alone, it keeps the aspect",
     .least = 1, .most = MOST_IMAGE_SIDE},
    {"height", OPTION_COUNT, AT(height), "H", "likewise", .least = 1, .most = MOST_IMAGE_SIDE},
    OPTION_THREADS(AT(threads)),
    {"Course", OPTION_GROUP, AT(course), .group = profile_options},
    {"Limits", OPTION_GROUP, AT(limits), .group = limit_options},
    {0},
};

static int print_verdict(const Settings *settings, json_t *verdict)
{
    bool pass = json_is_true(json_object_get(verdict, "pass"));
    Buffer text = {0};
    Error error;
    buffer_printf(&text, "%s\n", pass ? "pass" : "FAIL");
    verdict_describe(verdict, "  ", &text);
    bool ok = settings->json ? output_write_json("-", json_incref(verdict), &error)
              : text.failed  ? error_no_memory(&error)
                             : output_write("-", buffer_bytes(&text), &error);
    buffer_free(&text);
    return !ok ? report_error("-", &error) : pass ? STATUS_DONE : STATUS_FAILED_COMPARISON;
}

static const char *culprit(const Settings *settings, const Trial *trial, const Error *error)
{
    if (trial->unreadable)
        return settings->image;
    return error_is_ours(error) && !error->pointer[0] ? "candela" : settings->reference;
}

static int judge(const Settings *settings, Grader *grader, Reference *reference, Bytes image)
{
    Buffer picture = {0};
    Trial trial = {image, settings->compare, .picture = settings->diff ? &picture : NULL};
    Error error;
    int status;
    json_t *verdict = verdict_reach(grader, reference, &trial, &error);
    if (!verdict)
        status = report_error(culprit(settings, &trial, &error), &error);
    else if (settings->diff && !output_write(settings->diff, buffer_bytes(&picture), &error))
        status = report_error(settings->diff, &error);
    else if (settings->diff && path_is_standard(settings->diff))
        status =
            json_is_true(json_object_get(verdict, "pass")) ? STATUS_DONE : STATUS_FAILED_COMPARISON;
    else
        status = print_verdict(settings, verdict);
    json_decref(verdict);
    buffer_free(&picture);
    return status;
}

static int compare(void *argument, Grader *grader)
{
    const Settings *settings = argument;
    SceneOptions overrides = {grader->limits, .width = (int)settings->width,
                              .height = (int)settings->height, .runner = grader->runner,
                              .set = settings->profile.set};
    size_t most = grader->limits->asset_bytes;
    Buffer image = {0}, file = {0};
    Scene *scene = NULL;
    char *folder = path_folder(settings->reference);
    Error error;
    int status;
    if (!(folder ? input_read(settings->image, most, &image, &error) : error_no_memory(&error))) {
        status = report_error(settings->image, &error);
    } else if (settings->scene ? !(scene = input_read_scene(settings->scene, overrides, &error))
                               : !input_read(settings->reference, most, &file, &error)) {
        status = report_error(settings->reference, &error);
    } else {
        Reference reference = {buffer_bytes(&file), scene, folder, settings->course.name != NULL};
        status = judge(settings, grader, &reference, buffer_bytes(&image));
    }
    scene_destroy(scene);
    free(folder);
    buffer_free(&image);
    buffer_free(&file);
    return status;
}

/* The options are read twice, since they name the profile and then override it. */
static size_t read_settings(int argc, char **argv, Settings *settings)
{
    Settings first = *settings;
    Error error;
    char **copy = calloc((size_t)argc + 1, sizeof *copy);
    if (!copy)
        options_fail(&compare_command, "out of memory");
    options_parse(&compare_command, argc, memcpy(copy, argv, (size_t)argc * sizeof *copy), &first);
    free(copy);
    settings->profile = profile_options_load(&compare_command, &first.course, &first.limits);
    profile_change_options(&settings->profile, &settings->compare);
    for (size_t i = 0; i < first.accept.count; i++)
        if (!compare_options_accept(&settings->compare, first.accept.items[i], &error))
            options_fail(&compare_command, "--accept: %s", error.detail);
    return options_parse(&compare_command, argc, argv, settings);
}

static int run(int argc, char **argv)
{
    Settings settings = {.compare = default_compare_options, .limits = default_limits};
    size_t operands = read_settings(argc, argv, &settings);
    if ((operands == 2) == (settings.scene != NULL))
        options_fail(&compare_command, "give either a REFERENCE image or --scene");
    if (!settings.scene && (settings.width || settings.height))
        options_fail(&compare_command, "--width and --height need --scene");
    if (!settings.scene && settings.course.set.count)
        options_fail(&compare_command, "--set needs --scene");
    settings.image = argv[0];
    settings.reference = settings.scene ? settings.scene : argv[1];
    if (path_is_standard(settings.image) && path_is_standard(settings.reference))
        options_fail(&compare_command, "only one input can be standard input");
    if (settings.json && settings.diff && path_is_standard(settings.diff))
        options_fail(&compare_command, "--json and --diff - cannot share standard output");
    Error error;
    int status = settings.diff && !output_check(settings.diff, &error)
                     ? report_error(settings.diff, &error)
                     : command_run_grader(settings.threads, &settings.limits, compare, &settings);
    profile_free(&settings.profile);
    return status;
}

const Command compare_command = {
    .name = "compare",
    .summary = "judge an image against a reference, and name its mistake",
    .operands = "IMAGE (REFERENCE | --scene SCENE)",
    .least_operands = 1,
    .most_operands = 2,
    .details = "Images are PNG, PPM, BMP, TGA or JPEG. With --scene, mistakes in lighting can\n"
               "be named too. The exit status is 0 for a pass and 1 for a failure.",
    .examples = "candela compare mine.ppm --scene scene.json --diff diff.png\n"
                "candela compare mine.png --scene unit_cone.json --profile cs1230-intersect\n"
                "candela compare mine.png reference.png --json\n"
                "candela compare noisy.png --scene cornell.json --block 8 --tolerance 6\n",
    .options = options,
    .run = run,
};

#include "server/grading/course.h"

#include <string.h>

#include "server/grading/findings.h"
#include "server/grading/members.h"
#include "server/grading/profile.h"

/* A profile that does not fit the scene is only one that cannot be suggested. */
static bool would_pass(Grader *grader, const Reference *reference, const Trial *trial,
                       const char *name, bool *passes, Error *error)
{
    Profile profile = {0};
    Trial again = {trial->file, trial->options, .skip_diagnosis = true, .mask = trial->mask};
    json_t *document = scene_to_json(reference->scene), *verdict = NULL;
    Scene *scene = NULL;
    if (!document)
        return error_no_memory(error);
    if (profile_load(&profile, name, NULL, grader->limits, error)) {
        SceneOptions options = {grader->limits, reference->folder, .runner = grader->runner,
                                .set = profile.set};
        profile_change_options(&profile, &again.options);
        scene = scene_from_json(document, &options, error);
    }
    if (scene)
        verdict =
            verdict_reach(grader, &(Reference){.scene = scene, .has_profile = true}, &again, error);
    bool ok = verdict || (!error_is_ours(error) && error->kind != ERROR_STOPPED);
    *passes = member_flag(verdict, "pass");
    json_decref(verdict);
    scene_destroy(scene);
    json_decref(document);
    profile_free(&profile);
    return ok;
}

static bool replace_diagnosis(json_t *verdict, const json_t *profile, Error *error)
{
    const char *name = member_text(profile, "name");
    json_t *finding =
        finding_create("course_settings", 1,
                       "Your image passes under the profile %s (%s); compare with that profile.",
                       name, member_text(profile, "description"));
    bool failed = json_object_set_new(finding, "profile", json_string(name)) != 0;
    failed |= json_object_set_new(verdict, "diagnosis", json_pack("[o]", finding)) != 0;
    return !failed || error_no_memory(error);
}

bool course_suggest(Grader *grader, const Reference *reference, Trial *trial, json_t *verdict,
                    Error *error)
{
    const char *format = reference->scene ? reference->scene->converted_from : NULL;
    if (!format || reference->has_profile || reference->file.size || grader->spare_seconds <= 0)
        return true;
    json_t *profiles = profiles_describe();
    bool ok = profiles || error_no_memory(error), passes = false;
    for (size_t i = 0; ok && !passes && i < json_array_size(profiles); i++) {
        const json_t *profile = json_array_get(profiles, i);
        if (strcmp(member_text(profile, "format"), format) == 0)
            ok = would_pass(grader, reference, trial, member_text(profile, "name"), &passes,
                            error) &&
                 (!passes || replace_diagnosis(verdict, profile, error));
    }
    trial->named.count *= !passes;
    json_decref(profiles);
    return ok;
}

#include "server/cli/profile_options.h"

const Option profile_options[] = {
    {"profile", OPTION_TEXT, offsetof(ProfileOptions, name), "NAME",
     .help = "a course's settings, such as cs1230-intersect, or a file of them"},
    {"set", OPTION_LIST, offsetof(ProfileOptions, set), "POINTER=JSON",
     .help = "changes a field, as in /render/shadows=false; may be repeated"},
    {0},
};

Profile profile_options_load(const Command *command, const ProfileOptions *options,
                             const Limits *limits)
{
    Profile profile = {0};
    Error error;
    const char *culprit = NULL;
    if (options->name && !profile_load(&profile, options->name, ".", limits, &error))
        culprit = "--profile";
    for (size_t i = 0; !culprit && i < options->set.count; i++)
        if (!profile_add_change(&profile, options->set.items[i], limits, &error))
            culprit = "--set";
    if (!culprit)
        return profile;
    profile_free(&profile);
    options_fail(command, "%s: %s", culprit, error.detail);
}

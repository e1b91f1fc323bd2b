/* --profile and --set, for every command that takes a scene. */
#pragma once

#include "server/cli/options.h"
#include "server/grading/profile.h"

typedef struct {
    const char *name;
    OptionList set;
} ProfileOptions;

/* For an OPTION_GROUP over a ProfileOptions. */
extern const Option profile_options[];

/* The profile with the changes added, to be freed. Exits after a mistake. */
Profile profile_options_load(const Command *command, const ProfileOptions *options,
                             const Limits *limits);

/* The settings of a course that its scene files do not hold: changes to the scene, and options for
 * the verdict. A profile is built in, or staff write it as JSON. It belongs to one thread. */
#pragma once

#include <jansson.h>

#include "renderer/base/limits.h"
#include "server/grading/compare.h"

/* {0} is no profile. It needs freeing even after a failure. */
typedef struct {
    json_t *document; /* {"description", "format", "set", "compare"}, as it was written */
    json_t *set;      /* its changes and those added since, for SceneOptions.set; may be NULL */
} Profile;

/* Takes a built-in profile's name, or else a file's path from `folder`, which is NULL over HTTP. */
bool profile_load(Profile *profile, const char *name, const char *folder, const Limits *limits,
                  Error *error);
/* The same for such a string, or a profile written in place, within another JSON document. */
bool profile_read(Profile *profile, json_t *value, const char *folder, const Limits *limits,
                  Error *error);
void profile_free(Profile *profile);

/* Each adds changes after the profile's own: an object of them, or one as "POINTER=JSON". */
bool profile_add_changes(Profile *profile, json_t *changes, Error *error);
bool profile_add_change(Profile *profile, const char *text, const Limits *limits, Error *error);

/* Changes the options that the profile names. */
void profile_change_options(const Profile *profile, CompareOptions *options);

/* A new list of the built-in profiles, each with its "name" too, or NULL. */
json_t *profiles_describe(void);

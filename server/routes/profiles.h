/* ?profile= and ?set=, for every route that takes a scene. */
#pragma once

#include "server/grading/profile.h"
#include "server/http/route.h"

#define PROFILE_QUERY "profile", "set"

/* Fills a profile that starts as {0}, and needs freeing even after a failure. */
bool profiles_read_query(const Request *request, Profile *profile, Error *error);

/* GET /v1/profiles */
bool handle_profiles(Request *request, Reply *reply, const Runner *runner, Error *error);

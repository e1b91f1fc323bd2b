#include "server/routes/profiles.h"

#include <string.h>

static bool fail_in_query(const char *key, Error *error)
{
    return !error_is_ours(error) &&
           error_set(error, ERROR_SYNTAX, "in the query, %s: %s", key, error->detail);
}

bool profiles_read_query(const Request *request, Profile *profile, Error *error)
{
    const Limits *limits = &request->service->limits;
    const char *name = request_query(request, "profile");
    if (name && !profile_load(profile, name, NULL, limits, error))
        return fail_in_query("profile", error);
    for (size_t i = 0; i < request->query_count; i++)
        if (strcmp(request->query[i].key, "set") == 0 &&
            !profile_add_change(profile, request->query[i].value, limits, error))
            return fail_in_query("set", error);
    return true;
}

bool handle_profiles(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)request, (void)runner;
    return reply_json(reply, 200, profiles_describe(), error);
}

#include "server/routes/listing.h"
#include "server/routes/profiles.h"
#include "server/routes/rendering.h"
#include "server/routes/routes.h"

#define RENDERS                                            \
    .query = rendering_query, .shortcut = shortcut_render, \
    .advice = "for a long render, POST the scene to /v1/jobs"
#define PAGE .effort = EFFORT_INSTANT, .access = ACCESS_OPEN
#define STAFF .access = ACCESS_STAFF
#define ASSIGNMENT "/v1/assignments/{name}"

static const char *const no_query[] = {NULL};

const Route routes[] = {
    {"POST", "/v1/render", handle_render, .body = BODY_SCENE, RENDERS},
    {"GET", "/v1/images/{key}.png", handle_image, EFFORT_BRIEF, .shortcut = shortcut_image},
    {"GET", "/v1/images/{key}.pfm", handle_image, EFFORT_BRIEF, .shortcut = shortcut_image},
    {"POST", "/v1/validate", handle_validate, .body = BODY_SCENE, .query = rendering_query},
    {"POST", "/v1/explain", handle_explain, .body = BODY_SCENE, .query = rendering_query},
    {"GET", "/v1/schema", handle_schema, .effort = EFFORT_BRIEF},

    {"POST", "/v1/assets", handle_asset_post, .body = BODY_UPLOAD, .query = no_query},
    {"GET", "/v1/assets", handle_files_get, STAFF, .query = listing_query},
    {"DELETE", "/v1/assets", handle_files_delete, STAFF, .query = client_query},
    {"DELETE", "/v1/assets/{id}", handle_file_delete, STAFF, .query = no_query},
    {"POST", "/v1/scenes", handle_scene_post, .body = BODY_SCENE, .query = no_query},
    {"GET", "/v1/scenes", handle_files_get, STAFF, .query = listing_query},
    {"DELETE", "/v1/scenes", handle_files_delete, STAFF, .query = client_query},
    {"GET", "/v1/scenes/{id}.png", handle_scene_image, RENDERS},
    {"GET", "/v1/scenes/{id}", handle_scene_get, .effort = EFFORT_BRIEF},
    {"DELETE", "/v1/scenes/{id}", handle_file_delete, STAFF, .query = no_query},
    {"GET", "/v1/examples", handle_examples, .effort = EFFORT_BRIEF},
    {"GET", "/v1/examples/{name}.png", handle_example_image, RENDERS},
    {"GET", "/v1/examples/{name}", handle_example, .effort = EFFORT_INSTANT},

    {"POST", "/v1/jobs", handle_job_post, .body = BODY_SCENE, .query = rendering_query},
    {"GET", "/v1/jobs", handle_jobs_get, STAFF, .query = jobs_query},
    {"DELETE", "/v1/jobs", handle_jobs_delete, STAFF, .query = client_query},
    {"GET", "/v1/jobs/{id}", handle_job_get, .effort = EFFORT_BRIEF},
    {"DELETE", "/v1/jobs/{id}", handle_job_delete, .effort = EFFORT_BRIEF},
    {"GET", "/v1/jobs/{id}/image", handle_job_image, .effort = EFFORT_BRIEF},
    {"GET", "/v1/jobs/{id}/events", handle_job_events, .effort = EFFORT_BRIEF},

    {"POST", "/v1/convert", handle_convert, .body = BODY_SCENE, .query = convert_query},
    {"GET", "/v1/mistakes", handle_mistakes, .effort = EFFORT_BRIEF},
    {"GET", "/v1/profiles", handle_profiles, .effort = EFFORT_BRIEF},
    {"POST", "/v1/compare", handle_compare, .body = BODY_FORM, .query = compare_query},
    {"PUT", ASSIGNMENT, handle_assignment_put, STAFF, .body = BODY_SCENE, .query = no_query},
    {"GET", ASSIGNMENT, handle_assignment_get, .query = assignment_query},
    {"DELETE", ASSIGNMENT, handle_assignment_delete, EFFORT_BRIEF, STAFF, .query = no_query},
    {"POST", ASSIGNMENT "/submissions", handle_submission_post, .body = BODY_FORM,
     .query = submission_query,
     .advice = "if the references are slow to render, that goes on in the background, so try again "
               "later"},
    {"GET", ASSIGNMENT "/submissions", handle_submissions_get, STAFF, .query = attempts_query},
    {"GET", ASSIGNMENT "/grades.csv", handle_grades, STAFF},

    {"GET", "/healthz", handle_health, PAGE},
    {"GET", "/readyz", handle_ready, EFFORT_BRIEF, .access = ACCESS_OPEN},
    {"GET", "/metrics", handle_metrics, EFFORT_BRIEF, .access = ACCESS_OPEN},
    {"GET", "/openapi.json", handle_openapi, PAGE},
    {"GET", "/embed/{id}", handle_figure, PAGE},
    {"GET", "/docs{page*}", handle_manual, PAGE},
    {"GET", "/", handle_page, PAGE},
    {"GET", "/{file*}", handle_page, PAGE},
    {0},
};

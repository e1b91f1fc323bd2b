/* POST /v1/compare and GET /v1/mistakes */
#include "server/grading/findings.h"
#include "server/grading/verdict.h"
#include "server/http/multipart.h"
#include "server/routes/grading.h"
#include "server/routes/profiles.h"
#include "server/routes/routes.h"

const char *const compare_query[] = {"tolerance", "forgive_edges", "max_bad", "max_bad_of",
                                     "accept",    "block",         "format",  "width",
                                     "height",    PROFILE_QUERY,   NULL};

typedef struct {
    Trial trial;
    Profile profile;
    SceneOptions overrides;
    const Part *reference, *scene;
} Question;

static bool read_course(const Request *request, Question *q, Error *error)
{
    const char *codes = request_query(request, "accept");
    if (!profiles_read_query(request, &q->profile, error))
        return false;
    profile_change_options(&q->profile, &q->trial.options);
    q->overrides.set = q->profile.set;
    return !codes || compare_options_accept(&q->trial.options, codes, error) ||
           error_set(error, ERROR_SYNTAX, "in the query, accept: %s", error->detail);
}

static bool read_query(const Request *request, Question *q, Reply *reply, Error *error)
{
    static const char *const formats[] = {"json", "png", NULL};
    CompareOptions *options = &q->trial.options;
    int tolerance = (int)options->tolerance, block = (int)options->block, is_png = 0;
    int whole = (int)options->max_bad_of;
    if (!request_query_choice(request, "max_bad_of", max_bad_of_names, &whole, error) ||
        !request_query_integer(request, "tolerance", 0, COMPARE_MOST_TOLERANCE, &tolerance,
                               error) ||
        !request_query_integer(request, "block", 1, COMPARE_MOST_BLOCK, &block, error) ||
        !request_query_flag(request, "forgive_edges", &options->forgive_edges, error) ||
        !request_query_number(request, "max_bad", 0, 1, &options->max_bad, error) ||
        !request_query_integer(request, "width", 1, MOST_IMAGE_SIDE, &q->overrides.width, error) ||
        !request_query_integer(request, "height", 1, MOST_IMAGE_SIDE, &q->overrides.height,
                               error) ||
        !request_query_choice(request, "format", formats, &is_png, error))
        return false;
    options->tolerance = (size_t)tolerance;
    options->block = (size_t)block;
    options->max_bad_of = (MaxBadOf)whole;
    q->trial.picture = is_png ? &reply->body : NULL;
    q->trial.skip_diagnosis = is_png;
    return true;
}

static bool read_form(const Multipart *form, Question *q, Error *error)
{
    const Part *image = multipart_find(form, "image");
    q->reference = multipart_find(form, "reference");
    q->scene = multipart_find(form, "scene");
    if (!image || !q->reference == !q->scene || form->count != 2)
        return error_set(
            error, ERROR_SYNTAX,
            "the form needs two fields: \"image\", and either \"reference\" (an image) "
            "or \"scene\"; options go in the query");
    if (q->reference && (q->overrides.width || q->overrides.height))
        return error_set(error, ERROR_SYNTAX, "in the query, width and height need a \"scene\"");
    q->trial.file = image->contents;
    return true;
}

static bool answer(Grader *grader, Question *q, const Scene *scene, Reply *reply, Error *error)
{
    Reference reference = {.file = q->reference ? q->reference->contents : (Bytes){0},
                           .scene = scene,
                           .has_profile = q->profile.document != NULL};
    json_t *verdict = verdict_reach(grader, &reference, &q->trial, error);
    if (!verdict)
        return false;
    if (!q->trial.picture)
        return reply_json(reply, 200, verdict, error);
    reply->type = "image/png";
    json_decref(verdict);
    return true;
}

static bool compare(const Request *request, Question *q, Reply *reply, const Runner *runner,
                    Error *error)
{
    size_t size = q->scene ? q->scene->contents.size : 0;
    Grader grader;
    if (!grading_begin(request, size, runner, &grader, error))
        return false;
    Scene *scene = q->scene ? service_read_scene(request->service, q->scene->contents, q->overrides,
                                                 runner, error)
                            : NULL;
    bool ok = (scene || !q->scene) && answer(&grader, q, scene, reply, error);
    scene_destroy(scene);
    return ok;
}

bool handle_compare(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Question question = {.trial.options = default_compare_options};
    Multipart form = {0};
    bool ok =
        read_course(request, &question, error) && read_query(request, &question, reply, error) &&
        multipart_read(request->content_type, request->body, &form, error) &&
        read_form(&form, &question, error) && compare(request, &question, reply, runner, error);
    multipart_free(&form);
    profile_free(&question.profile);
    return ok;
}

bool handle_mistakes(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)request, (void)runner;
    return reply_json(reply, 200, mistakes_describe(), error);
}

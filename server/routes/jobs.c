/* /v1/jobs */
#include "server/work/jobs.h"

#include <math.h>
#include <string.h>

#include "renderer/base/json.h"
#include "server/routes/rendering.h"
#include "server/routes/routes.h"

enum { ROUNDS_BETWEEN_HEARTBEATS = 100 }; /* proxies close a stream that stays silent */

static const char *const state_names[] = {
    [JOB_QUEUED] = "queued", [JOB_RUNNING] = "running",     [JOB_DONE] = "done",
    [JOB_FAILED] = "failed", [JOB_CANCELLED] = "cancelled",
};

typedef struct {
    JobId id;
    JobStatus status;
} Job;

static bool find_job(const Request *request, Job *job, Error *error)
{
    if (strlen(request->name) != JOB_ID_LENGTH)
        return error_set(error, ERROR_NOT_FOUND, "there is no such job; an id has %d hex digits",
                         JOB_ID_LENGTH);
    memcpy(job->id.hex, request->name, sizeof job->id.hex);
    return store_job_status(request->service->store, &job->id, &job->status, error);
}

/* 1 only when it is done: joining the parts counts as one more step. */
static double progress_of(const JobStatus *status)
{
    return status->state == JOB_DONE
               ? 1
               : round(1e4 * (double)status->runs_done / (double)(status->runs + 1)) / 1e4;
}

/* NULL if memory runs out. */
static json_t *describe(const Request *request, const Job *job)
{
    Buffer reason = {0};
    Error ignored;
    if (job->status.state == JOB_FAILED)
        store_job_read(request->service->store, &job->id, JOB_SLOT_OUTCOME, &reason, &ignored);
    json_t *why = reason.size ? json_loadb((char *)reason.data, reason.size, 0, NULL) : NULL;
    buffer_free(&reason);
    return json_pack("{sssssfso*}", "id", job->id.hex, "state", state_names[job->status.state],
                     "progress", progress_of(&job->status), "error", why);
}

/* What would fail the job later is refused now, while there is someone to tell. */
static bool accept_order(const Request *request, const JobOrder *order, const Scene *scene,
                         Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    size_t memory = render_memory(scene, (RenderOptions){.format = order->format});
    json_t *warnings = budget_allows(renders_budget(service->renders), memory, error)
                           ? renders_check(service->renders, scene, runner, error)
                           : NULL;
    Job job = {.status.state = JOB_QUEUED};
    if (!warnings)
        return false;
    if (!jobs_submit(service->jobs, order, scene, &job.id, error)) {
        json_decref(warnings);
        if (error->kind != ERROR_LIMIT)
            return false;
        reply_problem(reply, 429, "%s", error->detail);
        return true;
    }
    json_t *answer = describe(request, &job);
    if (json_object_set_new(answer, "warnings", warnings) != 0) {
        json_decref(answer);
        return error_no_memory(error);
    }
    reply_header_printf(reply, "Location", "/v1/jobs/%s", job.id.hex);
    return reply_json(reply, 202, answer, error);
}

bool handle_job_post(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    JobOrder order = {.scene = request->body};
    if (!rendering_read_query(request, &order.overrides, &order.format, error))
        return false;
    Scene *scene = service_read_scene(service, order.scene, order.overrides, runner, error);
    bool ok = scene && accept_order(request, &order, scene, reply, runner, error);
    json_decref(order.overrides.set);
    scene_destroy(scene);
    return ok;
}

bool handle_job_get(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    Job job;
    reply_header(reply, "Cache-Control", "no-store");
    return find_job(request, &job, error) && reply_json(reply, 200, describe(request, &job), error);
}

bool handle_job_delete(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Job job;
    return find_job(request, &job, error) && jobs_cancel(request->service->jobs, &job.id, error) &&
           handle_job_get(request, reply, runner, error);
}

/* Through the memory cache, so that all who download it share one copy. */
static Result *fetch_image(const Service *service, const JobId *id, Error *error)
{
    Cache *cache = renders_cache(service->renders);
    Digest key = digest_of(bytes_of_string(id->hex));
    Result *image = cache_get(cache, &key);
    if (image)
        return image;
    image = result_create(&key);
    if (!(image ? store_job_read(service->store, id, JOB_SLOT_OUTCOME, &image->file, error)
                : error_no_memory(error))) {
        result_release(image);
        return NULL;
    }
    image->etag = digest_of(buffer_bytes(&image->file));
    cache_put(cache, image);
    return image;
}

bool handle_job_image(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    Job job;
    if (!find_job(request, &job, error))
        return false;
    if (job.status.state != JOB_DONE) {
        reply_problem(reply, 409, "the job has no image: its state is \"%s\"",
                      state_names[job.status.state]);
        return true;
    }
    Result *image = fetch_image(request->service, &job.id, error);
    if (image)
        rendering_reply_cached(reply, image);
    return image != NULL;
}

bool handle_job_events(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    (void)runner;
    Job job;
    if (!find_job(request, &job, error))
        return false;
    reply->type = "text/event-stream";
    reply->more = !job_is_over(job.status.state);
    reply_header(reply, "Cache-Control", "no-store");
    reply_header(reply, "X-Accel-Buffering", "no");
    double position = 2 * job.status.state + progress_of(&job.status);
    if (request->round > 0 && position == request->memo) {
        if (request->round % ROUNDS_BETWEEN_HEARTBEATS == 0)
            buffer_printf(&reply->body, ":\n\n");
        return true;
    }
    request->memo = position;
    json_t *event = describe(request, &job);
    bool ok = event && buffer_printf(&reply->body, "data: ") &&
              json_write(event, 0, &reply->body) && buffer_printf(&reply->body, "\n\n");
    json_decref(event);
    return ok || error_no_memory(error);
}

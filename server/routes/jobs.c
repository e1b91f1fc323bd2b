/* /v1/jobs */
#include "server/work/jobs.h"

#include <math.h>
#include <string.h>

#include "renderer/base/json.h"
#include "server/routes/listing.h"
#include "server/routes/rendering.h"
#include "server/routes/routes.h"

enum { ROUNDS_BETWEEN_HEARTBEATS = 100 }; /* proxies close a stream that stays silent */

static const char *const state_names[] = {
    [JOB_QUEUED] = "queued", [JOB_RUNNING] = "running",     [JOB_DONE] = "done",
    [JOB_FAILED] = "failed", [JOB_CANCELLED] = "cancelled", NULL,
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
    bool is_repeat;
    if (!warnings)
        return false;
    if (!jobs_submit(service->jobs, order, scene, &job.id, &is_repeat, error) ||
        (is_repeat && !store_job_status(service->store, &job.id, &job.status, error))) {
        json_decref(warnings);
        return reply_if_past_share(reply, error);
    }
    json_t *answer = describe(request, &job);
    if (json_object_set_new(answer, "warnings", warnings) != 0) {
        json_decref(answer);
        return error_no_memory(error);
    }
    if (is_repeat)
        reply_header(reply, "Idempotent-Replayed", "true");
    reply_header_printf(reply, "Location", "/v1/jobs/%s", job.id.hex);
    return reply_json(reply, 202, answer, error);
}

bool handle_job_post(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    JobOrder order = {.scene = request->body, .client = request->client};
    if (!request_receipt_key(request, &order.key, error) ||
        !service_hold_scene(service, order.scene.size, runner, error) ||
        !rendering_read_query(request, &order.overrides, &order.format, error))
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
static Result *read_image(const Service *service, const JobId *id, const Digest *key, Error *error)
{
    Cache *cache = renders_cache(service->renders);
    Result *image = cache_get(cache, key);
    if (image)
        return image;
    image = result_create(key);
    if (!(image ? store_job_read(service->store, id, JOB_SLOT_OUTCOME, &image->file, error)
                : error_no_memory(error))) {
        result_release(image);
        return NULL;
    }
    image->etag = digest_of(buffer_bytes(&image->file));
    cache_put(cache, image);
    return image;
}

static Result *fetch_image(const Service *service, const Job *job, const Runner *runner,
                           Error *error)
{
    Budget *budget = renders_budget(service->renders);
    Digest key = digest_of(bytes_of_string(job->id.hex));
    Result *image = cache_get(renders_cache(service->renders), &key);
    size_t cost = renders_transit_cost(service->renders, job->status.bytes);
    if (image || !budget_take(budget, cost, runner, error))
        return image;
    image = read_image(service, &job->id, &key, error);
    budget_return(budget, cost);
    return image;
}

bool handle_job_image(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    Job job;
    if (!find_job(request, &job, error))
        return false;
    if (job.status.state != JOB_DONE) {
        reply_problem(reply, 409, "the job has no image: its state is \"%s\"",
                      state_names[job.status.state]);
        return true;
    }
    Result *image = fetch_image(request->service, &job, runner, error);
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

const char *const jobs_query[] = {"state", LISTING_QUERY, NULL};

static json_t *describe_for_staff(const Request *request, const Job *job)
{
    const JobStatus *status = &job->status;
    json_t *entry = describe(request, job);
    if (json_object_update_new(entry,
                               json_pack("{so so sf sI}", "client", listing_client(&status->client),
                                         "created", listing_time(status->created), "seconds",
                                         round(10 * status->seconds) / 10, "bytes",
                                         (json_int_t)status->bytes)) == 0)
        return entry;
    json_decref(entry);
    return NULL;
}

/* Reads the status of the next job in `ids` that has not expired meanwhile. At the end of the list
 * it gives false with ERROR_NOT_FOUND. */
static bool next_job(Store *store, Bytes *ids, const Runner *runner, Job *job, Error *error)
{
    while (ids->size > 0) {
        if (!runner_keep_going(runner))
            return error_stopped(error);
        memcpy(&job->id, ids->data, sizeof job->id);
        *ids = (Bytes){ids->data + sizeof job->id, ids->size - sizeof job->id};
        if (store_job_status(store, &job->id, &job->status, error))
            return true;
        if (error->kind != ERROR_NOT_FOUND)
            return false;
    }
    return error_set(error, ERROR_NOT_FOUND, "there are no more jobs");
}

bool handle_jobs_get(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    enum { ANY = -1 };
    Store *store = request->service->store;
    Listing listing;
    Buffer ids = {0};
    int state = ANY;
    bool ok = listing_begin(&listing, request, error) &&
              request_query_choice(request, "state", state_names, &state, error) &&
              store_job_list(
                  store, state == ANY || job_is_over((JobState)state) ? JOBS_ALL : JOBS_UNFINISHED,
                  &ids, error);
    for (Bytes rest = buffer_bytes(&ids); ok && !listing.has_more;) {
        Job job;
        if (!next_job(store, &rest, runner, &job, error)) {
            ok = error->kind == ERROR_NOT_FOUND;
            break;
        }
        if ((state == ANY || state == (int)job.status.state) &&
            listing_wants(&listing, &job.status.client))
            ok = listing_add(&listing, describe_for_staff(request, &job), error);
    }
    buffer_free(&ids);
    return listing_end(&listing, "jobs", ok, reply, error);
}

bool handle_jobs_delete(Request *request, Reply *reply, const Runner *runner, Error *error)
{
    const Service *service = request->service;
    const char *client = request_query(request, "client");
    Buffer ids = {0};
    json_int_t count = 0;
    bool ok = listing_require_client(request, error) &&
              store_job_list(service->store, JOBS_UNFINISHED, &ids, error);
    Bytes rest = buffer_bytes(&ids);
    for (Job job; ok && next_job(service->store, &rest, runner, &job, error);) {
        if (strcmp(job.status.client.name, client) == 0 && !job_is_over(job.status.state)) {
            ok = jobs_cancel(service->jobs, &job.id, error);
            count++;
        }
    }
    buffer_free(&ids);
    return ok && error->kind == ERROR_NOT_FOUND &&
           reply_json(reply, 200, json_pack("{sI}", "cancelled", count), error);
}

/* A stored order is one line of JSON with the overrides, then the scene file. A stored part is a
 * seal, then the packed bands. */
#include "server/work/job_work.h"

#include <string.h>

#include "renderer/base/json.h"
#include "server/work/bands.h"

enum { MOST_RUNS = 256 }; /* enough for every thread of a fleet, and few enough to cost nothing */

bool job_order_write(const JobOrder *order, Buffer *stored, Error *error)
{
    const SceneOptions *overrides = &order->overrides;
    json_t *head =
        json_pack("{sisisiss*sO*ss}", "width", overrides->width, "height", overrides->height,
                  "samples", overrides->samples, "pass", overrides->pass, "set", overrides->set,
                  "format", output_format_names[order->format]);
    bool ok = head && json_write(head, JSON_COMPACT, stored) && buffer_append(stored, "\n", 1) &&
              buffer_append(stored, order->scene.data, order->scene.size);
    json_decref(head);
    return ok || error_no_memory(error);
}

size_t job_run_count(const Scene *scene)
{
    size_t bands = render_band_count(scene);
    return bands < MOST_RUNS ? bands : MOST_RUNS;
}

static bool read_order(JobWork *work, Bytes stored, const Runner *runner, Error *error)
{
    const uint8_t *end = stored.size ? memchr(stored.data, '\n', stored.size) : NULL;
    size_t head_size = end ? (size_t)(end + 1 - stored.data) : 0;
    json_t *head = json_loadb((const char *)stored.data, head_size, 0, NULL);
    SceneOptions overrides = {0};
    const char *format;
    if (json_unpack(head, "{sisisis?ss?oss}", "width", &overrides.width, "height",
                    &overrides.height, "samples", &overrides.samples, "pass", &overrides.pass,
                    "set", &overrides.set, "format", &format) == 0) {
        work->options.format =
            strcmp(format, output_format_names[OUTPUT_PFM]) == 0 ? OUTPUT_PFM : OUTPUT_PNG;
        Bytes file = {stored.data + head_size, stored.size - head_size};
        work->scene = service_read_scene(work->service, file, overrides, runner, error);
    } else {
        error_set(error, ERROR_SYSTEM, "the stored job is damaged");
    }
    json_decref(head);
    return work->scene != NULL;
}

/* Each thread holds one run of the frame, as its bands, packed, and on its way to the store. */
static size_t tracing_memory(const JobWork *work)
{
    size_t frame = renders_frame_memory(work->scene, work->options);
    size_t runs = job_run_count(work->scene), at_once = 2 * pool_threads(work->service->pool);
    return render_memory(work->scene, work->options) -
           (at_once < runs ? frame / runs * (runs - at_once) : 0);
}

static bool compile(JobWork *work, const Runner *runner, Error *error)
{
    Renders *renders = work->service->renders;
    Budget *budget = renders_budget(renders);
    if (!budget_allows(budget, render_memory(work->scene, work->options), error) ||
        !budget_take(budget, tracing_memory(work), runner, error))
        return false;
    work->key = render_key(work->scene, work->options);
    work->render =
        render_create(work->scene, work->options, renders_assets(renders), runner, error);
    return work->render != NULL;
}

bool job_work_load(JobWork *work, const JobId *id, const Runner *runner, Error *error)
{
    Buffer stored = {0};
    bool ok = store_job_read(work->service->store, id, JOB_SLOT_ORDER, &stored, error) &&
              read_order(work, buffer_bytes(&stored), runner, error);
    buffer_free(&stored);
    if (ok && compile(work, runner, error))
        return true;
    job_work_unload(work);
    return false;
}

void job_work_unload(JobWork *work)
{
    Renders *renders = work->service->renders;
    if (work->render) {
        renders_counters(renders)->rays += render_ray_count(work->render);
        render_destroy(work->render);
    }
    scene_destroy(work->scene);
    budget_release(renders_budget(renders), work->owner, 0);
    *work = (JobWork){.service = work->service, .owner = work->owner};
}

static size_t first_band(const JobWork *work, size_t run, size_t runs)
{
    return run * render_band_count(work->scene) / runs;
}

static Digest seal_of(const JobWork *work, Bytes part)
{
    struct sha256_ctx state;
    sha256_init(&state);
    sha256_update(&state, DIGEST_LENGTH, (const uint8_t *)work->key.hex);
    sha256_update(&state, part.size - DIGEST_LENGTH, part.data + DIGEST_LENGTH);
    return digest_finish(&state);
}

bool job_work_trace(const JobWork *work, const Claim *claim, const Runner *runner, Buffer *part,
                    Error *error)
{
    size_t first = first_band(work, claim->run, claim->runs);
    Bands bands = {0};
    buffer_extend(part, DIGEST_LENGTH);
    bool ok = bands_create(&bands, first_band(work, claim->run + 1, claim->runs) - first, error) &&
              render_bands(work->render, first, bands.count, runner, bands.items, error) &&
              bands_pack(&bands, part, error);
    if (ok) {
        Digest seal = seal_of(work, buffer_bytes(part));
        memcpy(part->data, seal.hex, DIGEST_LENGTH);
    }
    bands_free(&bands);
    return ok;
}

static bool is_sound(const JobWork *work, Bytes part)
{
    if (part.size < DIGEST_LENGTH)
        return false;
    Digest seal = seal_of(work, part);
    return memcmp(part.data, seal.hex, DIGEST_LENGTH) == 0;
}

static bool collect_run(const JobWork *work, const Claim *run, const Runner *runner, Bands *bands,
                        Error *error)
{
    Buffer part = {0};
    bool ok = store_job_read(work->service->store, &run->job, (long)run->run, &part, error);
    if (ok && !is_sound(work, buffer_bytes(&part))) {
        buffer_free(&part);
        ok = job_work_trace(work, run, runner, &part, error);
    }
    size_t first = first_band(work, run->run, run->runs);
    ok = ok && bands_unpack(bands, first, first_band(work, run->run + 1, run->runs) - first,
                            (Bytes){part.data + DIGEST_LENGTH, part.size - DIGEST_LENGTH}, error);
    buffer_free(&part);
    return ok;
}

bool job_work_join(const JobWork *work, const Claim *claim, const Runner *runner, Buffer *file,
                   Error *error)
{
    Bands bands = {0};
    Claim run = *claim;
    Budget *budget = renders_budget(work->service->renders);
    budget_release(budget, work->owner, 0); /* a holder may not wait for more */
    bool ok = budget_take(budget, render_memory(work->scene, work->options), runner, error) &&
              bands_create(&bands, render_band_count(work->scene), error);
    for (run.run = 0; ok && run.run < run.runs; run.run++)
        ok = collect_run(work, &run, runner, &bands, error);
    ok = ok && render_join(work->scene, work->options.format, bands.items, file, error);
    bands_free(&bands);
    return ok;
}

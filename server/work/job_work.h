/* What a job is made of: its order, its runs of bands, and their joining. The functions that take
 * a JobWork may be called from several threads at once, once it is loaded. */
#pragma once

#include "server/store/job_queue.h"
#include "server/work/service.h"

/* A scene file as it was sent, and how to render it. */
typedef struct {
    Bytes scene;
    SceneOptions overrides;
    OutputFormat format;
    Client client;
    Digest key; /* Receipt.key */
} JobOrder;

bool job_order_write(const JobOrder *order, Buffer *stored, Error *error);
size_t job_run_count(const Scene *scene);

/* A job's compiled scene. It starts as {0} but for its first two members. */
typedef struct {
    const Service *service;
    Owner *owner; /* of the tasks that call these, and so of the memory that they take */
    Scene *scene;
    Render *render;
    RenderOptions options;
    Digest key;
} JobWork;

/* Leaves the work unloaded if it fails. */
bool job_work_load(JobWork *work, const JobId *id, const Runner *runner, Error *error);
void job_work_unload(JobWork *work);

/* Traces the claimed run into the empty buffer `part`. */
bool job_work_trace(const JobWork *work, const Claim *claim, const Runner *runner, Buffer *part,
                    Error *error);
/* Joins the stored parts into the image. One that is damaged, or from another version of the
 * renderer, is traced again. Only now is memory for the whole image taken, until the work is
 * unloaded. */
bool job_work_join(const JobWork *work, const Claim *claim, const Runner *runner, Buffer *file,
                   Error *error);

/* Renders that nobody waits for. They live in the store, and every node that shares it works on
 * them. Any thread may call these. */
#pragma once

#include "server/work/job_work.h"

typedef struct {
    double seconds; /* that a job may run */
    size_t most_unfinished;
} JobSettings;

/* Starts working on whatever the store holds. The service must outlive it; its `jobs` is not read.
 */
Jobs *jobs_start(const Service *service, const JobSettings *settings, Error *error);
/* Hands back the runs in progress, for another node or the next start, and frees everything. */
void jobs_stop(Jobs *jobs);

/* `scene` is the order's, already read. The errors are store_job_add's. `is_repeat` says that the
 * order's key had made this job before. */
bool jobs_submit(Jobs *jobs, const JobOrder *order, const Scene *scene, JobId *id, bool *is_repeat,
                 Error *error);
/* Does nothing to a job that is over. */
bool jobs_cancel(Jobs *jobs, const JobId *id, Error *error);

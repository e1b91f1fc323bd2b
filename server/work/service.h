/* Everything that a server's requests and jobs share. It does not change while they run, and any
 * thread may use it. */
#pragma once

#include "server/work/pool.h"
#include "server/work/renders.h"

typedef struct Jobs Jobs;

/* Grading holds memory while it waits for renders, which a holder of the renders' budget may not
 * do. So it has budgets of its own, always taken in one order: scenes, images, then the renders'.
 */
typedef struct {
    Budget scenes, images;
} GradingShare;

/* Apart, so that nobody else can keep staff waiting for it. */
typedef struct {
    GradingShare staff, others;
} GradingMemory;

void grading_memory_init(GradingMemory *memory, size_t render_bytes);

typedef struct {
    Limits limits;
    Pool *pool;
    Store *store;
    Renders *renders;
    Jobs *jobs;
    GradingMemory *grading;
} Service;

/* A JSON tree is many times its text. This waits until the memory budget has room for the tree of
 * `size` bytes; call service_parse_end with the same size, before waiting for any render. */
bool service_parse_begin(const Service *service, size_t size, const Runner *runner, Error *error);
void service_parse_end(const Service *service, size_t size);

/* scene_read between those two, with the service's limits and no paths. */
Scene *service_read_scene(const Service *service, Bytes file, SceneOptions overrides,
                          const Runner *runner, Error *error);

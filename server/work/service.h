/* Everything that a server's requests and jobs share. It does not change while they run, and any
 * thread may use it. */
#pragma once

#include "server/work/pool.h"
#include "server/work/renders.h"

typedef struct Jobs Jobs;
typedef struct Upkeep Upkeep;
typedef struct Prerenders Prerenders;

/* A request holds its scene, and a comparison its images, while it waits for a render. A holder of
 * the renders' budget may not do that, so each has a budget of its own. They are always taken in
 * one order: scenes, comparisons, then the renders'. */
typedef struct {
    Limits limits;
    Pool *pool;
    Store *store;
    Budget *scenes, *comparisons;
    Renders *renders;
    Jobs *jobs;
    Upkeep *upkeep;
    Prerenders *prerenders;
} Service;

/* Waits until there is memory for `size` bytes of a scene's text, and for the scene. A request
 * calls this once at most, and keeps the memory until it ends. */
bool service_hold_scene(const Service *service, size_t size, const Runner *runner, Error *error);
/* The same for scenes that will be graded against, which takes more. */
bool service_hold_graded(const Service *service, size_t size, const Runner *runner, Error *error);
/* Gives back what the scene, now that it has been read, turns out not to need. */
void service_settle_scene(const Service *service, const Scene *scene, size_t size);

/* A JSON tree is many times its text. This waits until the renders' budget has room for the tree of
 * `size` bytes; call service_parse_end with the same size, before waiting for any render. */
bool service_parse_begin(const Service *service, size_t size, const Runner *runner, Error *error);
void service_parse_end(const Service *service, size_t size);

/* scene_read between those two, with the service's limits and no paths. */
Scene *service_read_scene(const Service *service, Bytes file, SceneOptions overrides,
                          const Runner *runner, Error *error);

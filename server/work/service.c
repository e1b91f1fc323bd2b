#include "server/work/service.h"

#include "renderer/scene/types.h"
#include "server/work/upkeep.h"

/* The worst case is "{}," over and over: three bytes of text for an empty hash table. */
enum { TREE_BYTES_PER_VALUE = 256, TEXT_BYTES_PER_VALUE = 3, TEXT_COPIES = 4 };
enum { TOO_SMALL_TO_COUNT = 16 << 10 };

/* For each byte of text: a scene of the shortest objects; and a scene with its tree and the copies
 * that a diagnosis edits. */
enum { SCENE_BYTES_PER_BYTE = 32, GRADED_BYTES_PER_BYTE = 64 };

bool service_hold_scene(const Service *service, size_t size, const Runner *runner, Error *error)
{
    size_t cost = size < TOO_SMALL_TO_COUNT ? 0 : size * SCENE_BYTES_PER_BYTE;
    return budget_take(service->scenes, budget_clamp(service->scenes, cost), runner, error);
}

bool service_hold_graded(const Service *service, size_t size, const Runner *runner, Error *error)
{
    return budget_take(service->scenes, budget_clamp(service->scenes, size * GRADED_BYTES_PER_BYTE),
                       runner, error);
}

void service_settle_scene(const Service *service, const Scene *scene, size_t size)
{
    if (size >= TOO_SMALL_TO_COUNT)
        budget_release(service->scenes, pool_owner(), size + scene->arena.bytes);
}

static size_t parse_cost(const Service *service, size_t size)
{
    size_t values = size / TEXT_BYTES_PER_VALUE;
    values = values < service->limits.json_values ? values : service->limits.json_values;
    size_t cost =
        size < TOO_SMALL_TO_COUNT ? 0 : values * TREE_BYTES_PER_VALUE + size * TEXT_COPIES;
    return budget_clamp(renders_budget(service->renders), cost);
}

bool service_parse_begin(const Service *service, size_t size, const Runner *runner, Error *error)
{
    return budget_take(renders_budget(service->renders), parse_cost(service, size), runner, error);
}

void service_parse_end(const Service *service, size_t size)
{
    budget_return(renders_budget(service->renders), parse_cost(service, size));
}

Scene *service_read_scene(const Service *service, Bytes file, SceneOptions overrides,
                          const Runner *runner, Error *error)
{
    if (!service_parse_begin(service, file.size, runner, error))
        return NULL;
    overrides.limits = &service->limits;
    overrides.folder = NULL;
    overrides.runner = runner;
    Scene *scene = scene_read(file, &overrides, error);
    service_parse_end(service, file.size);
    if (scene)
        upkeep_note_assets(service->upkeep, file, HOLD_WHILE_USED);
    return scene;
}

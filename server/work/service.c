#include "server/work/service.h"

/* The worst case is "{}," over and over: three bytes of text for an empty hash table. */
enum { TREE_BYTES_PER_VALUE = 256, TEXT_BYTES_PER_VALUE = 3, TEXT_COPIES = 4 };
enum { TOO_SMALL_TO_COUNT = 16 << 10 };

void grading_memory_init(GradingMemory *memory, size_t render_bytes)
{
    Budget *budgets[] = {&memory->staff.scenes, &memory->staff.images, &memory->others.scenes,
                         &memory->others.images};
    size_t count = sizeof budgets / sizeof(Budget *);
    for (size_t i = 0; i < count; i++)
        budget_init(budgets[i], render_bytes / count + 1);
}

static size_t parse_cost(const Service *service, size_t size)
{
    size_t values = size / TEXT_BYTES_PER_VALUE, most = renders_budget(service->renders)->most;
    values = values < service->limits.json_values ? values : service->limits.json_values;
    size_t cost =
        size < TOO_SMALL_TO_COUNT ? 0 : values * TREE_BYTES_PER_VALUE + size * TEXT_COPIES;
    return cost < most ? cost : most;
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
    return scene;
}

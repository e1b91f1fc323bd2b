#include "server/grading/prerender.h"

#include <stdio.h>
#include <stdlib.h>

#include "server/grading/assignment.h"
#include "server/work/clock.h"
#include "server/work/log.h"

static const double REST = 600; /* seconds for which a version counts as just done */
enum { NAME_SIZE = 256 };

typedef struct Prerender {
    Prerenders *all;
    char name[NAME_SIZE];
    size_t version;
    Owner owner;
    const Runner *runner;
    double deadline; /* of the reference in hand */
    double ended;    /* 0 until then; this and `link` are guarded by the lock */
    LIST_ENTRY(Prerender) link;
} Prerender;

struct Prerenders {
    const Service *service;
    double seconds;
    pthread_mutex_t lock;
    pthread_cond_t ended;
    size_t running;
    LIST_HEAD(, Prerender) list;
};

static bool keep_going(void *context)
{
    const Prerender *p = context;
    return runner_keep_going(p->runner) && clock_now() < p->deadline;
}

static void spread(void *context, size_t count, RunnerTask *task, void *argument)
{
    runner_spread(((const Prerender *)context)->runner, count, task, argument);
}

/* Appends a Scene * for each test that is judged against a render. */
static bool read_scenes(const Prerender *p, Buffer *scenes, Error *error)
{
    const Service *service = p->all->service;
    size_t version = p->version, size;
    Buffer text = {0};
    Assignment assignment = {0};
    bool ok =
        store_assignment_size(service->store, p->name, &version, &size, error) &&
        service_hold_graded(service, size, p->runner, error) &&
        store_assignment_get(service->store, p->name, &version, &text, error) &&
        assignment_read(buffer_bytes(&text), NULL, &service->limits, p->runner, &assignment,
                        error) &&
        (buffer_reserve(scenes, assignment.count * sizeof(Scene *)) || error_no_memory(error));
    for (size_t i = 0; ok && i < assignment.count; i++) {
        const Test *test = &assignment.tests[i];
        if (!test->scene)
            continue;
        Scene *scene = assignment_read_scene_on(p->runner, test, &service->limits, error);
        ok = scene && buffer_append(scenes, &scene, sizeof(Scene *));
    }
    assignment_free(&assignment);
    buffer_free(&text);
    /* Held for an hour, this could keep out every submission. Each render counts its own scene. */
    budget_release(service->scenes, pool_owner(), 0);
    return ok;
}

static bool render_reference(Prerender *p, const Scene *scene, Error *error)
{
    Renders *renders = p->all->service->renders;
    Runner runner = {keep_going, spread, runner_threads(p->runner), p};
    p->deadline = clock_now() + p->all->seconds;
    Result *result =
        renders_get(renders, scene, (RenderOptions){.format = OUTPUT_PIXELS}, &runner, NULL, error);
    if (result)
        renders_keep(renders, result, p->runner);
    else if (error->kind == ERROR_STOPPED)
        error_set(error, ERROR_LIMIT, "one takes more than %g s (--job-timeout)", p->all->seconds);
    result_release(result);
    return result != NULL;
}

static void work(void *argument, const Runner *runner)
{
    Prerender *p = argument;
    Prerenders *all = p->all;
    Buffer scenes = {0};
    Error error;
    p->runner = runner;
    bool ok = read_scenes(p, &scenes, &error);
    for (size_t i = 0; i < scenes.size / sizeof(Scene *); i++) {
        Scene *scene = ((Scene **)scenes.data)[i];
        ok = ok && render_reference(p, scene, &error);
        scene_destroy(scene);
    }
    buffer_free(&scenes);
    if (ok)
        log_message("the references of \"%s\", version %zu, are ready", p->name, p->version);
    else if (!p->owner.stop)
        log_message("the references of \"%s\", version %zu, cannot be rendered: %s", p->name,
                    p->version, error.detail);
    pthread_mutex_lock(&all->lock);
    p->ended = clock_now();
    all->running--;
    pthread_cond_broadcast(&all->ended);
    pthread_mutex_unlock(&all->lock);
}

static void start(Prerenders *all, const char *name, size_t version)
{
    Prerender *p = malloc(sizeof *p);
    if (!p)
        return;
    *p = (Prerender){all, .version = version, .owner.client = {STAFF_NAME}};
    snprintf(p->name, sizeof p->name, "%s", name);
    if (!pool_submit(all->service->pool, PRIORITY_REQUEST, &p->owner, work, p)) {
        free(p);
        return;
    }
    LIST_INSERT_HEAD(&all->list, p, link);
    all->running++;
}

static void ask(Prerenders *all, const char *name, size_t version, double rest)
{
    bool is_needed = version > 0;
    pthread_mutex_lock(&all->lock);
    for (Prerender *p = LIST_FIRST(&all->list), *next; p; p = next) {
        next = LIST_NEXT(p, link);
        bool is_same = strcmp(p->name, name) == 0;
        if (p->ended > 0 && clock_now() - p->ended >= (is_same ? rest : REST)) {
            LIST_REMOVE(p, link);
            free(p);
        } else if (is_same && (version == 0 || p->version < version)) {
            p->owner.stop = true;
        } else if (is_same) {
            is_needed = false;
        }
    }
    if (is_needed)
        start(all, name, version);
    pthread_mutex_unlock(&all->lock);
}

void prerenders_ask(Prerenders *prerenders, const char *name, size_t version)
{
    ask(prerenders, name, version, REST);
}

void prerenders_insist(Prerenders *prerenders, const char *name, size_t version)
{
    ask(prerenders, name, version, 0);
}

Prerenders *prerenders_create(const Service *service, double seconds)
{
    Prerenders *all = malloc(sizeof *all);
    if (all)
        *all = (Prerenders){service, seconds, PTHREAD_MUTEX_INITIALIZER,
                            .ended = PTHREAD_COND_INITIALIZER};
    return all;
}

void prerenders_stop(Prerenders *prerenders)
{
    if (!prerenders)
        return;
    pthread_mutex_lock(&prerenders->lock);
    for (Prerender *p = LIST_FIRST(&prerenders->list); p; p = LIST_NEXT(p, link))
        p->owner.stop = true;
    while (prerenders->running)
        pthread_cond_wait(&prerenders->ended, &prerenders->lock);
    pthread_mutex_unlock(&prerenders->lock);
    for (Prerender *p = LIST_FIRST(&prerenders->list), *next; p; p = next) {
        next = LIST_NEXT(p, link);
        free(p);
    }
    free(prerenders);
}

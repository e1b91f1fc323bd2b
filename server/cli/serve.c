/* candela serve */
#include <malloc.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "server/cli/commands.h"
#include "server/cli/data_folder.h"
#include "server/cli/report.h"
#include "server/cli/store_options.h"
#include "server/grading/prerender.h"
#include "server/http/server.h"
#include "server/routes/routes.h"
#include "server/store/copy.h"
#include "server/work/jobs.h"
#include "server/work/log.h"
#include "server/work/upkeep.h"

typedef struct {
    size_t threads;
    const char *data_folder, *redis;
    OptionList hosts, origins, embedders, proxies;
    size_t scene_bytes, comparison_bytes; /* 0 for a part of the renders' memory */
    LogFormat log;
    HttpSettings http;
    RendersSettings renders;
    JobSettings jobs;
    StoreSettings store;
    Limits limits;
} Settings;

#define AT(field) offsetof(Settings, field)

static const char *const log_formats[] = {
    [LOG_TEXT] = "text", [LOG_JSON] = "json", [LOG_QUIET] = "quiet", NULL};

static const Option load_options[] = {
    {"request-timeout", OPTION_SECONDS, AT(http.request_seconds), "TIME",
     "for a request that waits", .fallback = "60s", .least = 0.001},
    {"job-timeout", OPTION_SECONDS, AT(jobs.seconds), "TIME", "for a job, once it has started",
     .fallback = "1h", .least = 0.001},
    {"header-timeout", OPTION_SECONDS, AT(http.header_seconds), "TIME",
     "to send headers, or to stay idle", .fallback = "30s", .least = 0.001},
    {"drain-timeout", OPTION_SECONDS, AT(http.drain_seconds), "TIME",
     "for requests to finish after SIGTERM", .fallback = "20s"},
    {"max-queue", OPTION_COUNT, AT(http.most_waiting), "N", "requests waiting or rendering",
     .fallback = "256", .least = 1},
    {"max-jobs", OPTION_COUNT, AT(jobs.most_unfinished), "N", "unfinished jobs",
     .fallback = "1024"},
    {"max-connections", OPTION_COUNT, AT(http.most_connections), "N",
     "past this, the longest idle is closed", .fallback = "4096", .least = 1},
    {"max-transfer-memory", OPTION_BYTES, AT(http.most_transfer_bytes), "SIZE",
     "request bodies and replies held at once", .fallback = "1G"},
    {"max-render-memory", OPTION_BYTES, AT(renders.flight_bytes), "SIZE", "renders in flight",
     .least = 1},
    {"max-scene-memory", OPTION_BYTES, AT(scene_bytes), "SIZE",
     .help = "scenes that requests hold (default: a quarter of the renders')"},
    {"max-compare-memory", OPTION_BYTES, AT(comparison_bytes), "SIZE",
     .help = "images being compared (default: a quarter of the renders')"},
    {"memory-cache", OPTION_BYTES, AT(renders.cache_bytes), "SIZE",
     .help = "images kept in memory"},
    {"asset-cache", OPTION_BYTES, AT(renders.asset_bytes), "SIZE",
     .help = "compiled meshes and textures"},
    {0},
};

static const Option options[] = {
    {"listen", OPTION_TEXT, AT(http.listen), "HOST:PORT", "port 0 takes any free one",
     .fallback = "127.0.0.1:8080"},
    OPTION_THREADS(AT(threads)),
    OPTION_DATA_FOLDER(AT(data_folder)),
    {"redis", OPTION_TEXT, AT(redis), "URL",
     .help = "share everything through redis://[:PASSWORD@]HOST[:PORT][/DB]"},
    {"allow-host", OPTION_LIST, AT(hosts), "NAME",
     .help = "a name that a reverse proxy uses; may be repeated"},
    {"cors-origin", OPTION_LIST, AT(origins), "ORIGIN",
     .help = "a site whose pages may call; may be repeated"},
    {"embed-origin", OPTION_LIST, AT(embedders), "ORIGIN",
     .help = "a site whose pages may show figures and images; may be repeated"},
    {"trusted-proxy", OPTION_LIST, AT(proxies), "ADDRESS",
     .help = "a proxy, or ADDRESS/BITS, whose X-Forwarded-For is believed"},
    {"log-format", OPTION_CHOICE, AT(log), "FORMAT", "one of", .fallback = "text",
     .choices = log_formats},
    {"Load", OPTION_GROUP, 0, .group = load_options},
    {"Storage", OPTION_GROUP, AT(store), .group = store_options},
    {"Limits", OPTION_GROUP, AT(limits), .group = limit_options},
    {0},
};

/* All that serving holds. It starts as {0}, and `close_all` takes it in any state. */
typedef struct {
    Service service;
    Budget scenes, comparisons;
    char *folder, *stored_token;
    const char *failed; /* what an error is about */
} Node;

static const char *secret(const char *variable)
{
    const char *value = getenv(variable);
    return value && value[0] ? value : NULL;
}

/* A node on Redis that is given its token needs no folder. */
static bool open_folder(Node *node, Settings *settings, Error *error)
{
    AccessPolicy *access = &settings->http.access;
    if (settings->redis && access->admin_token)
        return true;
    if (!(node->folder = data_folder_path(settings->data_folder, error)))
        return false;
    node->failed = node->folder;
    if (!data_folder_create(node->folder, error))
        return false;
    if (!access->admin_token)
        access->admin_token = node->stored_token = data_folder_token(node->folder, error);
    return access->admin_token != NULL;
}

static bool open_service(Node *node, const Settings *settings, Error *error)
{
    Service *service = &node->service;
    node->failed = settings->redis ? "--redis" : node->folder;
    service->store = settings->redis ? store_open_redis(settings->redis, &settings->store, error)
                                     : store_open_sqlite(node->folder, &settings->store, error);
    if (!service->store ||
        (store_worth_trying(service->store, error) && !store_check_whole(service->store, error) &&
         error->kind == ERROR_INVALID))
        return false;
    node->failed = "candela serve";
    service->limits = settings->limits;
    budget_init(service->scenes = &node->scenes, settings->scene_bytes,
                "the memory for scenes (--max-scene-memory)");
    budget_init(service->comparisons = &node->comparisons, settings->comparison_bytes,
                "the memory for comparisons (--max-compare-memory)");
    if (!(service->pool = pool_create(settings->threads)) ||
        !(service->renders = renders_create(&settings->renders, service->store)) ||
        !(service->prerenders = prerenders_create(service, settings->jobs.seconds)))
        return error_no_memory(error);
    /* There are many more threads than run at once, and an arena each would hoard memory. */
    mallopt(M_ARENA_MAX, (int)pool_threads(service->pool));
    return (service->upkeep = upkeep_start(service, error)) &&
           (service->jobs = jobs_start(service, &settings->jobs, error));
}

static void close_all(Node *node)
{
    jobs_stop(node->service.jobs);
    prerenders_stop(node->service.prerenders);
    pool_destroy(node->service.pool);
    upkeep_stop(node->service.upkeep);
    renders_destroy(node->service.renders);
    store_close(node->service.store);
    free(node->folder);
    free(node->stored_token);
}

static void announce_memory(const Settings *settings)
{
    const size_t parts[] = {settings->http.most_transfer_bytes, settings->scene_bytes,
                            settings->comparison_bytes,         settings->renders.flight_bytes,
                            settings->renders.cache_bytes,      settings->renders.asset_bytes};
    double m[COUNT_OF(parts)], sum = 0;
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        sum += m[i] = (double)parts[i] / (1 << 20);
    log_message("plan for %.0fM of memory: transfers %.0fM, scenes %.0fM, comparisons %.0fM, "
                "renders %.0fM, image cache %.0fM, asset cache %.0fM",
                sum, m[0], m[1], m[2], m[3], m[4], m[5]);
}

static void announce(const Node *node, const Settings *settings, const HttpServer *server)
{
    Error ignored;
    StoreUsage usage;
    log_message("%zu threads, %s, data in %s", pool_threads(node->service.pool),
                render_isa(&ignored), settings->redis ? "Redis" : node->folder);
    announce_memory(settings);
    if (node->stored_token)
        log_message("the staff token is in %s/%s%s", node->folder, admin_token_file,
                    settings->redis ? "; set CANDELA_ADMIN_TOKEN to give all nodes the same one"
                                    : "");
    if (store_usage(node->service.store, &usage, &ignored) && !usage.durable)
        log_message(
            "Redis has no append-only file, so its restart would lose data; set appendonly yes");
    log_message("listening on %s", http_server_url(server));
}

static bool serve(Node *node, const Settings *settings, const sigset_t *endings, Error *error)
{
    int signals = signalfd(-1, endings, SFD_CLOEXEC);
    if (signals < 0)
        return error_set(error, ERROR_SYSTEM, "cannot watch for signals");
    HttpServer *server = http_server_start(&settings->http, routes, &node->service, error);
    if (server) {
        announce(node, settings, server);
        http_server_run(server, signals);
        /* With this signal taken, a second ends the process at once, which loses nothing stored. */
        sigwaitinfo(endings, NULL);
        pthread_sigmask(SIG_UNBLOCK, endings, NULL);
        log_message("shutting down, once the requests in progress have finished");
        http_server_drain(server);
    }
    close(signals);
    return server != NULL;
}

/* Threads inherit all of this, so it comes before the first of them. */
static void prepare_process(sigset_t *endings)
{
    umask(077); /* the store holds grades and hidden tests */
    signal(SIGPIPE, SIG_IGN);
    sigemptyset(endings);
    sigaddset(endings, SIGTERM);
    sigaddset(endings, SIGINT);
    pthread_sigmask(SIG_BLOCK, endings, NULL);
}

static int run(int argc, char **argv)
{
    Settings settings = {.renders = default_renders_settings, .limits = default_limits};
    options_parse(&serve_command, argc, argv, &settings);
    settings.http.access =
        (AccessPolicy){.hosts = {settings.hosts.items, settings.hosts.count},
                       .origins = {settings.origins.items, settings.origins.count},
                       .embedders = {settings.embedders.items, settings.embedders.count},
                       .admin_token = secret("CANDELA_ADMIN_TOKEN"),
                       .api_token = secret("CANDELA_API_TOKEN")};
    Error error;
    if (!access_check_origins(settings.http.access.embedders, &error))
        options_fail(&serve_command, "--embed-origin: %s", error.detail);
    for (size_t i = 0; i < settings.proxies.count; i++)
        if (!networks_add(&settings.http.access.proxies, settings.proxies.items[i], &error))
            options_fail(&serve_command, "--trusted-proxy: %s", error.detail);
    size_t quarter = (settings.renders.flight_bytes + 3) / 4;
    settings.scene_bytes = settings.scene_bytes ? settings.scene_bytes : quarter;
    settings.comparison_bytes = settings.comparison_bytes ? settings.comparison_bytes : quarter;
    log_set_format(settings.log);
    sigset_t endings;
    prepare_process(&endings);

    Node node = {.failed = "candela serve"};
    bool ok = render_isa(&error) && open_folder(&node, &settings, &error) &&
              open_service(&node, &settings, &error) && serve(&node, &settings, &endings, &error);
    int status = ok ? STATUS_DONE : report_error(node.failed, &error);
    close_all(&node);
    return status;
}

const Command serve_command = {
    .name = "serve",
    .summary = "serve the API and the scene editor over HTTP",
    .details =
        "Each option is also an environment variable: --data-dir is CANDELA_DATA_DIR.\n"
        "CANDELA_ADMIN_TOKEN sets the staff token; CANDELA_API_TOKEN guards the rest of /v1.",
    .examples = "candela serve\n"
                "curl --data-binary @scene.json localhost:8080/v1/render -o out.png\n"
                "candela serve --allow-host render.example.edu --log-format json\n"
                "candela serve --listen :8080 --redis redis://redis:6379\n",
    .options = options,
    .reads_environment = true,
    .run = run,
};

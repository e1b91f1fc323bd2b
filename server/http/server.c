#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "server/http/internal.h"

enum { MOST_BRIEF = 1024, MOST_LOOPS = 8, ACCEPT_BATCH = 64, PAUSE_MICROSECONDS = 10000 };

/* Half of the descriptors are kept for the store, and for connections that are closing. */
static size_t connections_possible(size_t wanted)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_NOFILE, &limit) != 0)
        return wanted;
    struct rlimit raised = {limit.rlim_max, limit.rlim_max};
    rlim_t descriptors = setrlimit(RLIMIT_NOFILE, &raised) == 0 ? limit.rlim_max : limit.rlim_cur;
    return wanted < descriptors / 2 ? wanted : descriptors / 2;
}

HttpServer *http_server_start(const HttpSettings *settings, const Route *routes,
                              const Service *service, Error *error)
{
    if (!mhd_load(error))
        return NULL;
    size_t threads = pool_threads(service->pool),
           loops = threads < MOST_LOOPS ? threads : MOST_LOOPS;
    HttpServer *server = calloc(1, sizeof *server + loops * sizeof *server->loops);
    if (!(server ? listener_open(settings->listen, &server->listener, error)
                 : error_no_memory(error))) {
        free(server);
        return NULL;
    }
    server->settings = *settings;
    server->settings.access.loopback = server->listener.loopback;
    server->settings.most_connections = connections_possible(settings->most_connections);
    budget_init(&server->queues[EFFORT_HEAVY], settings->most_waiting, "the queue (--max-queue)");
    budget_init(&server->queues[EFFORT_BRIEF], MOST_BRIEF, "the queue of look-ups");
    budget_init(&server->transfers, settings->most_transfer_bytes,
                "the memory for transfers (--max-transfer-memory)");
    server->routes = routes;
    server->service = service;
    bool ok = (server->metrics = metrics_create(routes)) || error_no_memory(error);
    while (ok && server->loop_count < loops)
        server->loop_count += ok = loop_start(&server->loops[server->loop_count], server, error);
    if (ok)
        return server;
    http_server_drain(server);
    return NULL;
}

const char *http_server_url(const HttpServer *server)
{
    return server->listener.url;
}

const AccessPolicy *http_server_access(const HttpServer *server)
{
    return &server->settings.access;
}

static void accept_some(HttpServer *server, int most)
{
    for (int i = 0; i < most; i++) {
        int socket = accept4(server->listener.socket, NULL, NULL, SOCK_NONBLOCK | SOCK_CLOEXEC);
        if (socket < 0) {
            if (errno != EAGAIN && errno != ECONNABORTED)
                usleep(PAUSE_MICROSECONDS); /* out of descriptors, until the loops close some */
            return;
        }
        Loop *idlest = server->loops;
        for (Loop *loop = idlest + 1; loop < server->loops + server->loop_count; loop++)
            idlest = loop->load < idlest->load ? loop : idlest;
        loop_post_socket(idlest, socket);
    }
}

void http_server_run(HttpServer *server, int stop)
{
    struct pollfd watched[] = {{.fd = stop, .events = POLLIN},
                               {.fd = server->listener.socket, .events = POLLIN}};
    while (poll(watched, COUNT_OF(watched), -1) < 0 || !watched[0].revents)
        accept_some(server, ACCEPT_BATCH);
    accept_some(server, SOMAXCONN); /* whoever has connected gets an answer */
}

void http_server_drain(HttpServer *server)
{
    close(server->listener.socket);
    for (size_t i = 0; i < server->loop_count; i++)
        loop_post_drain(&server->loops[i]);
    for (size_t i = 0; i < server->loop_count; i++)
        loop_join(&server->loops[i]);
    free(server->metrics);
    free(server);
}

void http_server_write_metrics(HttpServer *server, Buffer *text)
{
    size_t connections = 0;
    for (size_t i = 0; i < server->loop_count; i++)
        connections += server->loops[i].load;
    metrics_write(server->metrics, text);
    metrics_write_value(text, "candela_connections", "Open connections.", (double)connections);
    metrics_write_value(text, "candela_queue_length",
                        "Requests that are waiting for the pool or running on it.",
                        (double)budget_taken(&server->queues[EFFORT_HEAVY]));
    metrics_write_value(text, "candela_transfer_bytes",
                        "Request bodies and large replies held in memory.",
                        (double)(server->small_bytes + budget_taken(&server->transfers)));
}

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <sys/epoll.h>
#include <unistd.h>

#include "server/http/internal.h"
#include "server/work/clock.h"
#include "server/work/log.h"
#include "server/work/random.h"

enum { SWEEP_MILLISECONDS = 25, BATCH = 64, CONNECTION_BYTES = 32 << 10 };

/* A finished handler, a new socket, or with neither the order to drain. */
typedef struct {
    Exchange *done;
    intptr_t socket;
} Message;

static void post(Loop *loop, Message message)
{
    TEMP_FAILURE_RETRY(write(loop->inbox[1], &message, sizeof message));
}

void loop_post_socket(Loop *loop, int socket)
{
    loop->load++;
    post(loop, (Message){.socket = socket});
}

void loop_post_done(Exchange *exchange)
{
    post(exchange->loop, (Message){.done = exchange});
}

void loop_post_drain(Loop *loop)
{
    post(loop, (Message){.socket = -1});
}

static void adopt(Loop *loop, int socket)
{
    struct sockaddr_storage address = {0};
    socklen_t size = sizeof address;
    if (getpeername(socket, (struct sockaddr *)&address, &size) == 0)
        mhd.MHD_add_connection(loop->daemon, socket, (struct sockaddr *)&address, size);
    else
        close(socket);
    loop->load--; /* the connection counts itself */
}

static void read_inbox(Loop *loop)
{
    Message messages[BATCH];
    ssize_t size = read(loop->inbox[0], messages, sizeof messages);
    for (ssize_t i = 0; i < size / (ssize_t)sizeof *messages; i++) {
        if (messages[i].done)
            exchange_handler_returned(messages[i].done);
        else if (messages[i].socket >= 0)
            adopt(loop, (int)messages[i].socket);
        else
            loop->drain_end = loop->now + loop->server->settings.drain_seconds;
    }
}

static void sweep(Loop *loop)
{
    loop->next_sweep = loop->now + SWEEP_MILLISECONDS / 1000.0;
    for (Connection *each = LIST_FIRST(&loop->connections); each; each = LIST_NEXT(each, link))
        connection_sweep(each);
}

static int patience(const Loop *loop)
{
    MHD_UNSIGNED_LONG_LONG wanted;
    if (mhd.MHD_get_timeout(loop->daemon, &wanted) == MHD_YES && wanted == 0)
        return 0;
    return LIST_EMPTY(&loop->connections) ? -1 : SWEEP_MILLISECONDS;
}

/* Connections are freed only inside MHD_run, so those that the events name are still there. */
static void *loop_main(void *argument)
{
    Loop *loop = argument;
    while (!loop->drain_end || loop->working || !LIST_EMPTY(&loop->connections)) {
        struct epoll_event events[BATCH];
        int count = epoll_wait(loop->poller, events, BATCH, patience(loop));
        loop->now = clock_now();
        for (int i = 0; i < count; i++) {
            if (events[i].data.ptr == loop)
                read_inbox(loop);
            else if (events[i].data.ptr)
                connection_hear_hang_up(events[i].data.ptr);
        }
        if (loop->now >= loop->next_sweep)
            sweep(loop);
        mhd.MHD_run(loop->daemon);
        log_flush(&loop->log);
    }
    return NULL;
}

static bool watch(const Loop *loop, int descriptor, void *tag)
{
    struct epoll_event event = {.events = EPOLLIN, .data.ptr = tag};
    return epoll_ctl(loop->poller, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

static void release(Loop *loop)
{
    if (loop->daemon)
        mhd.MHD_stop_daemon(loop->daemon);
    const int descriptors[] = {loop->poller, loop->inbox[0], loop->inbox[1]};
    for (size_t i = 0; i < COUNT_OF(descriptors); i++)
        if (descriptors[i] >= 0)
            close(descriptors[i]);
    buffer_free(&loop->log);
}

bool loop_start(Loop *loop, HttpServer *server, Error *error)
{
    *loop = (Loop){.server = server, .poller = epoll_create1(EPOLL_CLOEXEC), .inbox = {-1, -1}};
    /* libmicrohttpd answers a URL that does not fit by itself, in a way that no page may read. */
    size_t connection_bytes = (server->settings.access.origins.count ? 2 : 1) * CONNECTION_BYTES;
    /* clang-format off */
    loop->daemon = mhd.MHD_start_daemon(
        MHD_USE_EPOLL | MHD_USE_TURBO | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME,
        0, NULL, NULL, exchange_step, NULL,
        MHD_OPTION_NOTIFY_CONNECTION, connection_notify, loop,
        MHD_OPTION_NOTIFY_COMPLETED, exchange_end, NULL,
        MHD_OPTION_URI_LOG_CALLBACK, intake_check_target, NULL,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)INT_MAX,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, connection_bytes,
        MHD_OPTION_SIGPIPE_HANDLED_BY_APP, 1,
        MHD_OPTION_END);
    /* clang-format on */
    if (loop->daemon && pipe2(loop->inbox, O_CLOEXEC) == 0 && watch(loop, loop->inbox[0], loop) &&
        watch(loop, mhd.MHD_get_daemon_info(loop->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd,
              NULL) &&
        random_hex(loop->id_prefix, sizeof loop->id_prefix - 1, error) &&
        pthread_create(&loop->thread, NULL, loop_main, loop) == 0)
        return true;
    release(loop);
    return error_set(error, ERROR_SYSTEM, "cannot start the HTTP threads");
}

void loop_join(Loop *loop)
{
    pthread_join(loop->thread, NULL);
    release(loop);
}

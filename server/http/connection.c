#include <linux/tcp.h>
#include <math.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>

#include "server/http/internal.h"

/* Seconds given to a last request or reply, when the client has hung up or the server drains. */
static const double GRACE = 0.1;

static const double MEASURE_SECONDS = 1; /* between looks at how far a reply has got */
enum { CONNECTIONS_PER_CROWD = 4 };

/* Cuts the connection that has made no progress for longest, of those that wait for no handler and
 * serve no request of staff. A newcomer whose address has a quarter of all loses one of its own. */
static void make_room(Loop *loop, const Client *newcomer)
{
    Connection *oldest[2] = {NULL, NULL}; /* of all; of the newcomer's */
    size_t own = 0;
    for (Connection *each = LIST_FIRST(&loop->connections); each; each = LIST_NEXT(each, link)) {
        const Exchange *exchange = each->exchange;
        if (each->cut ||
            (exchange && (exchange->request.staff || (each->suspended && !exchange->streaming))))
            continue;
        bool is_own = client_equals(&each->client, newcomer);
        own += is_own;
        for (int i = 0; i <= is_own; i++)
            if (!oldest[i] || each->since <= oldest[i]->since)
                oldest[i] = each;
    }
    Connection *chosen = oldest[own > 0 && own >= loop->open / CONNECTIONS_PER_CROWD];
    if (chosen)
        connection_cut(chosen);
}

/* libmicrohttpd 0.9 calls this as each socket is added, and 1.0 later, for a whole batch. */
static Connection *open_connection(Loop *loop, struct MHD_Connection *handle)
{
    const HttpServer *server = loop->server;
    Address peer = address_of_socket(
        mhd.MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr);
    Client client = address_client(&peer, "");
    if (loop->open * server->loop_count >= server->settings.most_connections)
        make_room(loop, &client);
    Connection *connection = malloc(sizeof *connection);
    int socket = mhd.MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    if (!connection) {
        shutdown(socket, SHUT_RDWR);
        return NULL;
    }
    *connection = (Connection){.loop = loop,
                               .handle = handle,
                               .socket = socket,
                               .peer = peer,
                               .client = client,
                               .since = loop->now};
    address_write(&peer, connection->address);
    struct epoll_event leaving = {.events = EPOLLRDHUP | EPOLLONESHOT, .data.ptr = connection};
    epoll_ctl(loop->poller, EPOLL_CTL_ADD, socket, &leaving);
    LIST_INSERT_HEAD(&loop->connections, connection, link);
    loop->open++;
    loop->load++;
    return connection;
}

void connection_notify(void *loop, struct MHD_Connection *handle, void **context,
                       enum MHD_ConnectionNotificationCode code)
{
    Connection *connection = *context;
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        *context = open_connection(loop, handle);
    } else if (connection) {
        LIST_REMOVE(connection, link);
        connection->loop->open -= !connection->cut;
        connection->loop->load--;
        free(connection);
    }
}

Connection *connection_of(struct MHD_Connection *handle)
{
    return mhd.MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

void connection_credit(Connection *connection, size_t bytes)
{
    connection->since =
        fmin(connection->loop->now, connection->since + (double)bytes / SLOWEST_TRANSFER);
}

void connection_suspend(Connection *connection)
{
    mhd.MHD_suspend_connection(connection->handle);
    connection->suspended = true;
}

void connection_resume(Connection *connection)
{
    if (!connection->suspended)
        return;
    connection->suspended = false;
    connection->since = connection->loop->now;
    mhd.MHD_resume_connection(connection->handle);
}

/* libmicrohttpd frees some closed connections only once all older ones have gone, unless they have
 * a timeout of their own. 1.0 ignores this while one is suspended, so the sweep asks again. */
static void hasten_close(const Connection *connection)
{
    mhd.MHD_set_connection_option(connection->handle, MHD_CONNECTION_OPTION_TIMEOUT, 1U);
}

void connection_cut(Connection *connection)
{
    if (connection->cut)
        return;
    connection->cut = true;
    connection->loop->open--;
    if (connection->exchange)
        atomic_store(&connection->exchange->owner.stop, true);
    shutdown(connection->socket, SHUT_RDWR);
    hasten_close(connection);
    connection_resume(connection);
}

void connection_hear_hang_up(Connection *connection)
{
    connection->hung_up = true;
    if (connection->suspended)
        connection_cut(connection);
}

static void sweep_waiting(Exchange *exchange)
{
    const Loop *loop = exchange->loop;
    const char *advice = exchange->route->advice;
    if (loop->now >= exchange->request.deadline)
        reply_problem(&exchange->refusal, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "not finished within the limit of %g s (--request-timeout)%s%s",
                      loop->server->settings.request_seconds, advice ? "; " : "",
                      advice ? advice : "");
    else if (loop->drain_end && loop->now >= loop->drain_end)
        reply_problem(&exchange->refusal, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "the server is shutting down");
    else
        return;
    atomic_store(&exchange->owner.stop, true);
    connection_resume(exchange->connection);
}

static void sweep_stream(Exchange *exchange)
{
    if (exchange->working)
        return;
    if (exchange->loop->drain_end) {
        exchange->reply.more = false;
        connection_resume(exchange->connection);
    } else if (exchange->loop->now >= exchange->next_round) {
        exchange_next_round(exchange);
    }
}

/* libmicrohttpd misses an end of input that arrives together with the last bytes. */
static bool is_forsaken(const Connection *connection)
{
    int unread;
    bool replying = connection->exchange && connection->exchange->status;
    return connection->hung_up && !replying &&
           (ioctl(connection->socket, FIONREAD, &unread) != 0 || unread == 0);
}

/* libmicrohttpd does not say how much of a reply has gone, but the kernel does. */
static void measure_reply(Connection *connection)
{
    const Loop *loop = connection->loop;
    double interval = fmin(MEASURE_SECONDS, loop->server->settings.header_seconds / 2);
    struct tcp_info info = {0};
    if (loop->now - fmax(connection->since, connection->measured) < interval)
        return;
    connection->measured = loop->now;
    if (getsockopt(connection->socket, IPPROTO_TCP, TCP_INFO, &info, &(socklen_t){sizeof info}) !=
            0 ||
        info.tcpi_bytes_acked == 0) { /* this kernel cannot tell, so the reply gets its full time */
        if (loop->now - connection->exchange->start <
            (double)connection->exchange->sent / SLOWEST_TRANSFER)
            connection->since = loop->now;
        return;
    }
    connection_credit(connection, info.tcpi_bytes_acked - connection->delivered);
    connection->delivered = info.tcpi_bytes_acked;
}

static bool has_stalled(const Connection *connection)
{
    const Loop *loop = connection->loop;
    double quiet = loop->now - connection->since;
    bool drained = loop->drain_end && (!connection->exchange || loop->now > loop->drain_end);
    if (quiet > GRACE && (drained || is_forsaken(connection)))
        return true;
    return quiet > loop->server->settings.header_seconds;
}

void connection_sweep(Connection *connection)
{
    if (connection->cut && !connection->suspended) {
        hasten_close(connection);
    } else if (!connection->suspended) {
        if (connection->exchange)
            transfer_sweep(connection->exchange);
        if (connection->exchange && connection->exchange->status)
            measure_reply(connection);
        if (has_stalled(connection))
            connection_cut(connection);
    } else if (connection->hung_up) {
        connection_cut(connection);
    } else if (connection->exchange->streaming) {
        sweep_stream(connection->exchange);
    } else {
        sweep_waiting(connection->exchange);
    }
}

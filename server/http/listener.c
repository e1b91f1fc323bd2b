#include "server/http/listener.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool resolve(const char *address, struct addrinfo **found, Error *error)
{
    char host[NI_MAXHOST] = "127.0.0.1";
    const char *colon = strrchr(address, ':'), *port = colon ? colon + 1 : address;
    int brackets = address[0] == '[' && colon && colon[-1] == ']';
    if (colon)
        snprintf(host, sizeof host, "%.*s", (int)(colon - address) - 2 * brackets,
                 address + brackets);
    if (!port[0] || port[strspn(port, "0123456789")] || strtoul(port, NULL, 10) > 65535)
        return error_set(error, ERROR_INVALID, "cannot listen on \"%s\": expected HOST:PORT",
                         address);
    struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    int code = getaddrinfo(host[0] ? host : "0.0.0.0", port, &hints, found);
    return code == 0 ||
           error_set(error, ERROR_INVALID, "cannot listen on %s: %s", address, gai_strerror(code));
}

static bool describe(Listener *listener)
{
    struct sockaddr_storage bound;
    socklen_t size = sizeof bound;
    char host[INET6_ADDRSTRLEN], port[8];
    if (getsockname(listener->socket, (struct sockaddr *)&bound, &size) != 0 ||
        getnameinfo((struct sockaddr *)&bound, size, host, sizeof host, port, sizeof port,
                    NI_NUMERICHOST | NI_NUMERICSERV) != 0)
        return false;
    listener->loopback = strncmp(host, "127.", 4) == 0 || strcmp(host, "::1") == 0 ||
                         strncmp(host, "::ffff:127.", 11) == 0;
    snprintf(listener->url, sizeof listener->url,
             strchr(host, ':') ? "http://[%s]:%s" : "http://%s:%s", host, port);
    return true;
}

bool listener_open(const char *address, Listener *listener, Error *error)
{
    struct addrinfo *found;
    if (!resolve(address, &found, error))
        return false;
    int on = 1, fd = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    listener->socket = fd;
    bool ok = fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
              setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) == 0 &&
              bind(fd, found->ai_addr, found->ai_addrlen) == 0 && listen(fd, SOMAXCONN) == 0 &&
              describe(listener);
    if (!ok)
        error_set(error, ERROR_SYSTEM, "cannot listen on %s: %s%s", address, strerror(errno),
                  errno == EADDRINUSE ? "; choose another with --listen" : "");
    if (!ok && fd >= 0)
        close(fd);
    freeaddrinfo(found);
    return ok;
}

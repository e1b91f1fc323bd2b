/* The listening socket. */
#pragma once

#include <stddef.h>

#include "renderer/base/error.h"

typedef struct {
    int socket; /* does not block */
    bool loopback;
    char url[80];
} Listener;

/* `address` is HOST:PORT, [IPV6]:PORT, :PORT for every IPv4 address, or PORT for 127.0.0.1. */
bool listener_open(const char *address, Listener *listener, Error *error);

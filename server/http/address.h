/* Addresses, and which client one stands for. Pure functions. */
#pragma once

#include <netinet/in.h>

#include "renderer/base/bytes.h"
#include "server/store/client.h"

/* An IPv4 address is held as IPv6 holds it, ::ffff:a.b.c.d. */
typedef struct in6_addr Address;

enum { ADDRESS_TEXT_SIZE = INET6_ADDRSTRLEN };

Address address_of_socket(const struct sockaddr *socket);
void address_write(const Address *address, char text[ADDRESS_TEXT_SIZE]);
/* An IPv6 machine may use any address of its /64 network, so that network is the client. */
Client address_client(const Address *address, const char *prefix);

typedef struct {
    Address first;
    unsigned bits;
} Network;

enum { MOST_NETWORKS = 64 };

typedef struct {
    Network items[MOST_NETWORKS];
    size_t count;
} Networks;

/* Adds each ADDRESS or ADDRESS/BITS of a list with commas. */
bool networks_add(Networks *networks, const char *list, Error *error);

/* Goes back through X-Forwarded-For from its end, for as long as the address that it has reached is
 * a trusted proxy's. What stands before that was written by the client, and proves nothing. */
Address address_behind(const Networks *proxies, Address peer, const char *forwarded_for);

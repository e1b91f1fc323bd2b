#include "server/http/address.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>

enum { IPV4_OFFSET = 12, IPV6_BITS = 128, IPV4_BITS = 32, WORD_SIZE = 64 };

static Address address_of_ipv4(struct in_addr ipv4)
{
    Address address = {0};
    memset(address.s6_addr + IPV4_OFFSET - 2, 0xff, 2);
    memcpy(address.s6_addr + IPV4_OFFSET, &ipv4, sizeof ipv4);
    return address;
}

Address address_of_socket(const struct sockaddr *socket)
{
    return socket->sa_family == AF_INET
               ? address_of_ipv4(((const struct sockaddr_in *)socket)->sin_addr)
               : ((const struct sockaddr_in6 *)socket)->sin6_addr;
}

void address_write(const Address *address, char text[ADDRESS_TEXT_SIZE])
{
    if (IN6_IS_ADDR_V4MAPPED(address))
        inet_ntop(AF_INET, address->s6_addr + IPV4_OFFSET, text, ADDRESS_TEXT_SIZE);
    else
        inet_ntop(AF_INET6, address, text, ADDRESS_TEXT_SIZE);
}

Client address_client(const Address *address, const char *prefix)
{
    Address network = *address;
    bool is_whole = IN6_IS_ADDR_V4MAPPED(address) || IN6_IS_ADDR_LOOPBACK(address);
    if (!is_whole)
        memset(network.s6_addr + sizeof network / 2, 0, sizeof network / 2);
    char text[ADDRESS_TEXT_SIZE];
    address_write(&network, text);
    Client client;
    snprintf(client.name, sizeof client.name, "%s%s%s", prefix, text, is_whole ? "" : "/64");
    return client;
}

static bool parse(const char *text, Address *address)
{
    struct in_addr ipv4;
    if (inet_pton(AF_INET, text, &ipv4) != 1)
        return inet_pton(AF_INET6, text, address) == 1;
    *address = address_of_ipv4(ipv4);
    return true;
}

static bool parse_network(char *word, Network *network)
{
    char *slash = strchr(word, '/'), *end = NULL;
    unsigned long most = strchr(word, ':') ? IPV6_BITS : IPV4_BITS;
    unsigned long bits = slash ? strtoul(slash + 1, &end, 10) : most;
    if (slash)
        *slash = 0;
    network->bits = (unsigned)(IPV6_BITS - most + bits);
    return (!slash || (end > slash + 1 && !*end && bits <= most)) && parse(word, &network->first);
}

bool networks_add(Networks *networks, const char *list, Error *error)
{
    for (const char *at = list; *(at += strspn(at, ", "));) {
        int length = (int)strcspn(at, ", ");
        char word[WORD_SIZE];
        snprintf(word, sizeof word, "%.*s", length, at);
        if (networks->count == MOST_NETWORKS)
            return error_set(error, ERROR_LIMIT, "there may be %d networks", MOST_NETWORKS);
        if (!parse_network(word, &networks->items[networks->count++]))
            return error_set(error, ERROR_INVALID,
                             "expected an address such as 127.0.0.1 or a network such as "
                             "10.0.0.0/8, not \"%.*s\"",
                             length, at);
        at += length;
    }
    return true;
}

static bool is_in(const Networks *networks, const Address *address)
{
    for (const Network *each = networks->items; each < networks->items + networks->count; each++) {
        unsigned whole = each->bits / 8, rest = each->bits % 8;
        if (memcmp(address, &each->first, whole) == 0 &&
            (rest == 0 ||
             (address->s6_addr[whole] ^ each->first.s6_addr[whole]) >> (8 - rest) == 0))
            return true;
    }
    return false;
}

/* Some proxies add the port: 192.0.2.1:50000, or [2001:db8::1]:50000. */
static bool parse_hop(const char *start, const char *end, Address *address)
{
    char word[WORD_SIZE];
    start += strspn(start, " \t[");
    snprintf(word, sizeof word, "%.*s", start < end ? (int)(end - start) : 0, start);
    word[strcspn(word, " \t]")] = 0;
    char *colon = strchr(word, ':');
    if (colon && !strchr(colon + 1, ':'))
        *colon = 0;
    return parse(word, address);
}

Address address_behind(const Networks *proxies, Address peer, const char *forwarded_for)
{
    for (size_t left = strlen(forwarded_for); left > 0 && is_in(proxies, &peer);) {
        const char *comma = memrchr(forwarded_for, ',', left);
        Address hop;
        if (!parse_hop(comma ? comma + 1 : forwarded_for, forwarded_for + left, &hop))
            break;
        peer = hop;
        left = comma ? (size_t)(comma - forwarded_for) : 0;
    }
    return peer;
}

#include "server/http/access.h"

#include <microhttpd.h>
#include <nettle/memops.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool same_word(const char *a, size_t a_length, const char *b, size_t b_length)
{
    return a_length == b_length && strncasecmp(a, b, a_length) == 0;
}

/* Walks through names, each of which may be a list with commas. */
typedef struct {
    Names rest;
    const char *at, *word;
    size_t length; /* of `word`, without a last slash */
} NameWalk;

static bool next_name(NameWalk *walk)
{
    while (!walk->at || !*(walk->at += strspn(walk->at, ", "))) {
        if (walk->rest.count == 0)
            return false;
        walk->at = *walk->rest.items++;
        walk->rest.count--;
    }
    size_t span = strcspn(walk->word = walk->at, ", ");
    walk->length = span - (walk->word[span - 1] == '/');
    walk->at += span;
    return true;
}

static bool is_listed(Names names, const char *word, size_t length)
{
    for (NameWalk walk = {.rest = names}; next_name(&walk);)
        if (same_word(walk.word, walk.length, word, length))
            return true;
    return false;
}

/* The length of "https://example.edu:8443" in a URL; 0 if it does not start with an origin. */
static size_t origin_length(const char *url)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    size_t scheme = strspn(url, letters), end = scheme + strlen("://");
    if (scheme == 0 || strncmp(url + scheme, "://", strlen("://")) != 0)
        return 0;
    while (url[end] && (strchr(letters, url[end]) || strchr("0123456789.-_:[]", url[end])))
        end++;
    return end > scheme + strlen("://") ? end : 0;
}

/* The length of "name" in "name:port". */
static size_t name_length(const char *authority)
{
    const char *bracket = authority[0] == '[' ? strchr(authority, ']') : NULL;
    return bracket ? (size_t)(bracket + 1 - authority) : strcspn(authority, ":");
}

static bool is_allowed_host(const AccessPolicy *policy, const char *authority)
{
    return is_listed(policy->hosts, authority, name_length(authority)) ||
           is_listed(policy->hosts, authority, strlen(authority));
}

static bool is_this_machine(const char *authority)
{
    static const char *const own[] = {"localhost, [::1]"};
    size_t length = name_length(authority);
    return (strncmp(authority, "127.", 4) == 0 && strspn(authority, "0123456789.") == length) ||
           is_listed((Names){own, 1}, authority, length);
}

static bool accepts_host(const AccessPolicy *policy, const char *host)
{
    return !host || (!policy->loopback && policy->hosts.count == 0) || is_this_machine(host) ||
           is_allowed_host(policy, host);
}

static bool is_own_origin(const AccessPolicy *policy, const Credentials *caller)
{
    const char *authority = strstr(caller->origin, "://");
    return authority && ((caller->host && strcasecmp(authority + 3, caller->host) == 0) ||
                         is_allowed_host(policy, authority + 3));
}

/* An <img> or a frame sends no Origin, but could still start a render. Following a link is fine. */
static bool is_embedded_elsewhere(const Credentials *caller)
{
    return caller->fetch_site && strcmp(caller->fetch_site, "same-origin") != 0 &&
           strcmp(caller->fetch_site, "none") != 0 &&
           !(caller->fetch_destination && strcmp(caller->fetch_destination, "document") == 0);
}

/* An <img> names its site only in the Referer, which a page can leave out but cannot forge. */
static bool is_allowed_image(const AccessPolicy *policy, const Credentials *caller)
{
    if (!caller->referrer || !caller->fetch_destination ||
        strcmp(caller->fetch_destination, "image") != 0)
        return false;
    size_t length = origin_length(caller->referrer);
    return is_listed(policy->embedders, caller->referrer, length) ||
           is_listed(policy->origins, caller->referrer, length);
}

void access_write_embedders(const AccessPolicy *policy, Buffer *text)
{
    const Names lists[] = {policy->embedders, policy->origins};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        for (NameWalk walk = {.rest = lists[i]}; next_name(&walk);)
            if (walk.length > 0 && origin_length(walk.word) == walk.length)
                buffer_printf(text, " %.*s", (int)walk.length, walk.word);
}

bool access_check_origins(Names names, Error *error)
{
    for (NameWalk walk = {.rest = names}; next_name(&walk);)
        if (walk.length == 0 || origin_length(walk.word) != walk.length)
            return error_set(
                error, ERROR_INVALID,
                "\"%.*s\" is not an origin; write the scheme and the host alone, as in "
                "https://notes.example.edu",
                (int)walk.length, walk.word);
    return true;
}

bool access_check_caller(const AccessPolicy *policy, const Credentials *caller, const char *path,
                         bool *cors, Reply *reply)
{
    const char *origin = caller->origin;
    *cors = origin && is_listed(policy->origins, origin, strlen(origin));
    if (!accepts_host(policy, caller->host))
        reply_problem(reply, MHD_HTTP_FORBIDDEN,
                      "this server does not answer to the name \"%.200s\"; see --allow-host",
                      caller->host);
    else if (origin && !*cors && !is_own_origin(policy, caller))
        reply_problem(reply, MHD_HTTP_FORBIDDEN,
                      "pages from \"%.200s\" may not use this server; see --cors-origin", origin);
    else if (!origin && policy->loopback && strncmp(path, "/v1/", 4) == 0 &&
             is_embedded_elsewhere(caller) && !is_allowed_image(policy, caller))
        reply_problem(
            reply, MHD_HTTP_FORBIDDEN,
            "another site's page may embed this only as an image, and if --embed-origin names that "
            "site. "
            "A page that sends no Referer needs --cors-origin, and <img crossorigin src=...>");
    else
        return true;
    return false;
}

/* Comparing hashes hides the token's length as well as its letters. */
static bool bears(const char *authorization, const char *token)
{
    static const char scheme[] = "Bearer ";
    if (!token || !authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0)
        return false;
    const char *given = authorization + strlen(scheme);
    Digest a = digest_of(bytes_of_string(given + strspn(given, " ")));
    Digest b = digest_of(bytes_of_string(token));
    return memeql_sec(a.hex, b.hex, DIGEST_LENGTH);
}

bool access_check_token(const AccessPolicy *policy, const Credentials *caller, Access access,
                        bool *staff, Reply *reply)
{
    *staff = bears(caller->authorization, policy->admin_token);
    if (*staff || access == ACCESS_OPEN ||
        (access == ACCESS_API &&
         (!policy->api_token || bears(caller->authorization, policy->api_token))))
        return true;
    access_refuse(reply, access);
    return false;
}

Client access_client(const AccessPolicy *policy, const Credentials *caller, const Address *address,
                     bool staff)
{
    return staff ? (Client){STAFF_NAME}
                 : address_client(
                       address, bears(caller->authorization, policy->api_token) ? API_PREFIX : "");
}

void access_any_origin(const AccessPolicy *policy, char *origin, size_t size)
{
    const char *first = policy->origins.count ? policy->origins.items[0] : "";
    bool is_one = policy->origins.count <= 1 && !strpbrk(first, ", ");
    int length = (int)strlen(first);
    length -= length > 0 && first[length - 1] == '/';
    snprintf(origin, size, "%.*s", is_one ? length : 1, is_one ? first : "*");
}

void access_refuse(Reply *reply, Access needed)
{
    reply_problem(reply, MHD_HTTP_UNAUTHORIZED,
                  "this needs the %s token, as \"Authorization: Bearer TOKEN\"",
                  needed == ACCESS_STAFF ? "staff" : "API");
    reply_header(reply, "WWW-Authenticate", "Bearer realm=\"candela\"");
}

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "server/store/redis_link.h"

enum { DEFAULT_PORT = 6379, MOST_NUMBER = 65535 };

static bool unescape(const char *text, const char *end, char field[REDIS_FIELD_SIZE])
{
    size_t length = 0;
    for (; text < end && length + 1 < REDIS_FIELD_SIZE; text++) {
        field[length++] = *text;
        if (*text == '%' && end - text > 2 && isxdigit((unsigned char)text[1]) &&
            isxdigit((unsigned char)text[2])) {
            field[length - 1] = (char)strtol((char[]){text[1], text[2], 0}, NULL, 16);
            text += 2;
        }
    }
    field[length] = 0;
    return text == end;
}

/* As for redis-cli, a lone word before the @ is the password. */
static bool read_credentials(const char **text, RedisAddress *address)
{
    const char *start = *text, *at = strrchr(start, '@');
    if (!at)
        return true;
    const char *colon = memchr(start, ':', (size_t)(at - start));
    *text = at + 1;
    return unescape(start, colon ? colon : start, address->user) &&
           unescape(colon ? colon + 1 : start, at, address->password);
}

static bool read_host(const char **text, RedisAddress *address)
{
    bool bracketed = **text == '[';
    const char *start = *text + bracketed, *end = start + strcspn(start, bracketed ? "]" : ":/");
    *text = end + (*end == ']');
    return end > start && bracketed == (*end == ']') && unescape(start, end, address->host);
}

static bool read_number(const char **text, char mark, int *number)
{
    if (**text != mark || !isdigit((unsigned char)*++*text))
        return true;
    char *end;
    long value = strtol(*text, &end, 10);
    *text = end;
    *number = (int)value;
    return value <= MOST_NUMBER;
}

bool redis_address_parse(const char *url, RedisAddress *address, Error *error)
{
    static const char scheme[] = "redis://";
    *address = (RedisAddress){.port = DEFAULT_PORT};
    if (bytes_start_with(bytes_of_string(url), "rediss://"))
        return error_set(error, ERROR_INVALID,
                         "TLS to Redis is not supported; use a private network or a tunnel");
    bool ok = bytes_start_with(bytes_of_string(url), scheme);
    const char *text = ok ? url + strlen(scheme) : url;
    return (ok && read_credentials(&text, address) && read_host(&text, address) &&
            read_number(&text, ':', &address->port) &&
            read_number(&text, '/', &address->database) && !*text) ||
           error_set(error, ERROR_INVALID,
                     "expected redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE]");
}

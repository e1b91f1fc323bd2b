#include "server/http/request.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/text.h"

bool request_receipt_key(const Request *request, Digest *key, Error *error)
{
    enum { LONGEST = 255 };
    Bytes given = bytes_of_string(request->idempotency_key);
    *key = (Digest){""};
    if (given.size == 0)
        return true;
    if (given.size > 2 && given.data[0] == '"' && given.data[given.size - 1] == '"')
        given = (Bytes){given.data + 1, given.size - 2};
    for (size_t i = 0; i < given.size; i++)
        if (i == LONGEST || given.data[i] < ' ' || given.data[i] > '~')
            return error_set(error, ERROR_SYNTAX,
                             "an Idempotency-Key is up to %d characters of printable ASCII",
                             LONGEST);
    struct sha256_ctx state;
    sha256_init(&state);
    sha256_update(&state, strlen(request->client.name) + 1, (const uint8_t *)request->client.name);
    sha256_update(&state, strlen(request->path) + 1, (const uint8_t *)request->path);
    sha256_update(&state, given.size, given.data);
    *key = digest_finish(&state);
    return true;
}

/* RFC 9110 13.1.1: a weak tag, W/"...", never matches here. */
bool request_matches(const Request *request, const Digest *etag)
{
    const char *tags = request->if_match, *found = etag ? strstr(tags, etag->hex) : NULL;
    return !tags[0] ||
           (etag && (strcmp(tags, "*") == 0 || (found && (found < tags + 2 || found[-2] != '/'))));
}

bool request_matches_none(const Request *request, const Digest *etag)
{
    const char *tags = request->if_none_match;
    return !etag || (strcmp(tags, "*") != 0 && !strstr(tags, etag->hex));
}

const char *request_query(const Request *request, const char *key)
{
    for (size_t i = 0; i < request->query_count; i++)
        if (strcmp(request->query[i].key, key) == 0)
            return request->query[i].value;
    return NULL;
}

static bool read_number(const char *key, const char *text, bool whole, double least, double most,
                        double *value, Error *error)
{
    char *end;
    *value = strtod(text, &end);
    return (end != text && !*end && *value >= least && *value <= most &&
            (!whole || *value == floor(*value))) ||
           error_set(error, ERROR_SYNTAX,
                     "in the query, %s must be a %snumber from %.16g to %.16g, not \"%s\"", key,
                     whole ? "whole " : "", least, most, text);
}

bool request_query_number(const Request *request, const char *key, double least, double most,
                          double *value, Error *error)
{
    const char *text = request_query(request, key);
    return !text || read_number(key, text, false, least, most, value, error);
}

bool request_query_integer(const Request *request, const char *key, int least, int most, int *value,
                           Error *error)
{
    const char *text = request_query(request, key);
    double number = *value;
    if (text && !read_number(key, text, true, least, most, &number, error))
        return false;
    *value = (int)number;
    return true;
}

static int index_of(const char *word, const char *const *words)
{
    int index = 0;
    while (words[index] && strcmp(words[index], word) != 0)
        index++;
    return index;
}

static bool fail_listing(const char *place, const char *what, const char *word,
                         const char *const *words, Error *error)
{
    Buffer list = {0};
    size_t count = 0;
    for (; words[count]; count++)
        buffer_printf(&list, "%s%s", count ? ", " : "", words[count]);
    const char *nearest = text_nearest(word, words, count);
    if (nearest)
        error_set(error, ERROR_SYNTAX, "in the %s, unknown %s \"%s\"; did you mean \"%s\"?", place,
                  what, word, nearest);
    else
        error_set(error, ERROR_SYNTAX, "in the %s, unknown %s \"%s\"; expected %s", place, what,
                  word, list.data ? (char *)list.data : "none");
    buffer_free(&list);
    return false;
}

bool request_read_choice(const char *place, const char *key, const char *text,
                         const char *const *choices, int *value, Error *error)
{
    *value = index_of(text, choices);
    return choices[*value] || fail_listing(place, key, text, choices, error);
}

bool request_query_choice(const Request *request, const char *key, const char *const *choices,
                          int *value, Error *error)
{
    const char *text = request_query(request, key);
    return !text || request_read_choice("query", key, text, choices, value, error);
}

bool request_query_flag(const Request *request, const char *key, bool *value, Error *error)
{
    static const char *const words[] = {"false", "true", "0", "1", NULL};
    int index = *value;
    bool ok = request_query_choice(request, key, words, &index, error);
    *value = index % 2;
    return ok;
}

bool request_query_check(const Request *request, const char *const *known, Error *error)
{
    static const char *const repeatable[] = {"set", "accept", NULL};
    for (size_t i = 0; i < request->query_count; i++) {
        const char *key = request->query[i].key;
        if (!known[index_of(key, known)])
            return fail_listing("query", "parameter", key, known, error);
        if (request_query(request, key) != request->query[i].value &&
            !repeatable[index_of(key, repeatable)])
            return error_set(error, ERROR_SYNTAX, "in the query, %s is given twice", key);
    }
    return true;
}

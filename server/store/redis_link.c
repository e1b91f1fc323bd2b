#include "server/store/redis_link.h"

#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "renderer/base/library.h"
#include "server/store/backend.h"

// clang-format off
#define HIREDIS_FUNCTIONS(X) \
    X(freeReplyObject) X(redisCommand) X(redisCommandArgv) X(redisConnectWithTimeout) \
    X(redisEnableKeepAlive) X(redisFree) X(redisSetTimeout)
// clang-format on

typedef struct {
    HIREDIS_FUNCTIONS(LIBRARY_MEMBER)
} Functions;

static Functions hiredis;

bool redis_load(Error *error)
{
    static const LibrarySymbol symbols[] = {HIREDIS_FUNCTIONS(LIBRARY_SYMBOL)};
    static Library library = {"libhiredis.so." LIBRARY_VERSION(HIREDIS_SONAME), symbols,
                              COUNT_OF(symbols), .functions = &hiredis};
    return library_load(&library, error);
}

void redis_reply_free(redisReply *reply)
{
    hiredis.freeReplyObject(reply);
}

enum { MOST_ARGUMENTS = 12, NUMBER_SIZE = 32, MOST_VALUE_BYTES = 500 << 20 };
static const struct timeval CONNECT_TIME = {.tv_sec = 1}, REPLY_TIME = {.tv_sec = 5};

static const struct {
    const char *word;
    ErrorKind kind;
} refusals[] = {
    {"OOM ", ERROR_FULL},
    {"MISCONF ", ERROR_FULL},
    {"LOADING ", ERROR_UNAVAILABLE},
    {"BUSY ", ERROR_UNAVAILABLE},
    {"READONLY ", ERROR_UNAVAILABLE},
    {"MASTERDOWN ", ERROR_UNAVAILABLE},
    {"max number of clients", ERROR_UNAVAILABLE},
};

/* Returns the reply if it is not a failure. */
static redisReply *check(const redisContext *context, redisReply *reply, Error *error)
{
    if (reply && reply->type != REDIS_REPLY_ERROR)
        return reply;
    if (!reply) {
        error_set(error, ERROR_UNAVAILABLE, "Redis cannot be reached: %s",
                  context->err == REDIS_ERR_IO && errno == EAGAIN ? "it does not answer"
                                                                  : context->errstr);
        return NULL;
    }
    ErrorKind kind = ERROR_SYSTEM;
    for (size_t i = 0; i < COUNT_OF(refusals); i++)
        if (strstr(reply->str, refusals[i].word))
            kind = refusals[i].kind;
    error_set(error, kind, "Redis refused: %s", reply->str);
    redis_reply_free(reply);
    return NULL;
}

static bool succeeded(const redisContext *context, redisReply *reply, Error *error)
{
    reply = check(context, reply, error);
    bool ok = reply != NULL;
    redis_reply_free(reply);
    return ok;
}

static bool log_in(redisContext *context, const RedisAddress *address, Error *error)
{
    if (!address->password[0])
        return true;
    return succeeded(context,
                     address->user[0] ? hiredis.redisCommand(context, "AUTH %s %s", address->user,
                                                             address->password)
                                      : hiredis.redisCommand(context, "AUTH %s", address->password),
                     error);
}

static bool check_version(redisContext *context, Error *error)
{
    redisReply *reply = check(context, hiredis.redisCommand(context, "GET candela:version"), error);
    if (!reply)
        return false;
    size_t version = reply->str ? strtoul(reply->str, NULL, 10) : 0;
    redis_reply_free(reply);
    if (version == 0)
        return succeeded(context,
                         hiredis.redisCommand(context, "SETNX candela:version %d", STORE_VERSION),
                         error);
    return version <= STORE_VERSION || store_too_new(version, error);
}

static redisContext *connect_anew(const RedisAddress *address, Error *error)
{
    redisContext *context =
        hiredis.redisConnectWithTimeout(address->host, address->port, CONNECT_TIME);
    if (!context) {
        error_no_memory(error);
        return NULL;
    }
    if (context->err || hiredis.redisSetTimeout(context, REPLY_TIME) != REDIS_OK ||
        hiredis.redisEnableKeepAlive(context) != REDIS_OK)
        check(context, NULL, error);
    else if (log_in(context, address, error) &&
             succeeded(context, hiredis.redisCommand(context, "SELECT %d", address->database),
                       error) &&
             check_version(context, error))
        return context;
    hiredis.redisFree(context);
    return NULL;
}

static redisContext *borrow(RedisLink *link, Error *error)
{
    for (;;) {
        pthread_mutex_lock(&link->lock);
        redisContext *context = link->idle_count ? link->idle[--link->idle_count] : NULL;
        pthread_mutex_unlock(&link->lock);
        if (!context)
            return connect_anew(&link->address, error);
        /* An idle connection has nothing to say, unless Redis has closed it. */
        if (poll(&(struct pollfd){.fd = context->fd, .events = POLLIN}, 1, 0) == 0)
            return context;
        hiredis.redisFree(context);
    }
}

static void give_back(RedisLink *link, redisContext *context, bool reusable)
{
    pthread_mutex_lock(&link->lock);
    bool kept = reusable && link->idle_count < REDIS_MOST_IDLE;
    if (kept)
        link->idle[link->idle_count++] = context;
    pthread_mutex_unlock(&link->lock);
    if (!kept)
        hiredis.redisFree(context);
}

typedef struct {
    int count;
    const char *values[MOST_ARGUMENTS];
    size_t sizes[MOST_ARGUMENTS];
    char numbers[MOST_ARGUMENTS][NUMBER_SIZE];
} Arguments;

static void add(Arguments *arguments, Bytes value)
{
    arguments->values[arguments->count] = value.size ? (const char *)value.data : "";
    arguments->sizes[arguments->count++] = value.size;
}

static Bytes next_value(char type, va_list *values, char number[NUMBER_SIZE])
{
    if (type == 'b')
        return va_arg(*values, Bytes);
    if (type == 't')
        return bytes_of_string(va_arg(*values, const char *));
    if (type == 'z')
        snprintf(number, NUMBER_SIZE, "%zu", va_arg(*values, size_t));
    else if (type == 'l')
        snprintf(number, NUMBER_SIZE, "%ld", va_arg(*values, long));
    else
        snprintf(number, NUMBER_SIZE, "%.17g", va_arg(*values, double));
    return bytes_of_string(number);
}

static redisReply *send_command(RedisLink *link, Arguments *arguments, Error *error)
{
    for (int i = 0; i < arguments->count; i++) {
        if (arguments->sizes[i] > MOST_VALUE_BYTES) {
            error_set(error, ERROR_LIMIT, "Redis cannot hold a value of over %d bytes",
                      MOST_VALUE_BYTES);
            return NULL;
        }
    }
    redisContext *context = borrow(link, error);
    redisReply *reply = NULL;
    if (context) {
        reply = check(context,
                      hiredis.redisCommandArgv(context, arguments->count, arguments->values,
                                               arguments->sizes),
                      error);
        give_back(link, context, reply != NULL);
    }
    atomic_store(&link->away, !reply && error->kind == ERROR_UNAVAILABLE);
    return reply;
}

redisReply *redis_eval(RedisLink *link, Error *error, const char *script, const char *types, ...)
{
    Arguments arguments = {0};
    add(&arguments, bytes_of_string("EVAL"));
    add(&arguments, bytes_of_string(script));
    add(&arguments, bytes_of_string("0"));
    va_list values;
    va_start(values, types);
    for (; *types && arguments.count < MOST_ARGUMENTS; types++)
        add(&arguments, next_value(*types, &values, arguments.numbers[arguments.count]));
    va_end(values);
    return send_command(link, &arguments, error);
}

void redis_link_init(RedisLink *link)
{
    pthread_mutex_init(&link->lock, NULL);
}

void redis_link_close(RedisLink *link)
{
    while (link->idle_count)
        hiredis.redisFree(link->idle[--link->idle_count]);
}

#include "server/store/redis_link.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>

#include "renderer/base/library.h"

// clang-format off
#define HIREDIS_FUNCTIONS(X) \
    X(freeReplyObject) X(redisConnectWithTimeout) X(redisGetReply) \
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

enum { MOST_ARGUMENTS = 16, NUMBER_SIZE = 32, MOST_VALUE_BYTES = 500 << 20 };
static const double CONNECT_SECONDS = 1;
static const double REPLY_SECONDS[] = {[REDIS_WAIT] = 5, [REDIS_HURRY] = 0.15};
/* Redis is silent while it works on a large value, so each second of patience covers this much. */
static const double BYTES_A_SECOND = 20e6;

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
                  context->err > REDIS_ERR_IO ? context->errstr
                  : errno == EAGAIN           ? "it does not answer"
                  : context->err              ? context->errstr
                                              : strerror(errno));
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

typedef struct {
    size_t count, total;
    Bytes values[MOST_ARGUMENTS];
    char numbers[MOST_ARGUMENTS][NUMBER_SIZE];
} Arguments;

static void add(Arguments *arguments, Bytes value)
{
    arguments->values[arguments->count++] = value;
    arguments->total += value.size;
}

static bool send_all(int socket, Bytes bytes, int flags)
{
    for (size_t sent = 0; sent < bytes.size;) {
        ssize_t count = send(socket, bytes.data + sent, bytes.size - sent, flags | MSG_NOSIGNAL);
        if (count < 0 && errno != EINTR)
            return false;
        sent += count > 0 ? (size_t)count : 0;
    }
    return true;
}

/* hiredis would copy each value twice, and one may be an image of hundreds of megabytes. */
static bool send_arguments(int socket, const Arguments *arguments)
{
    enum { WORTH_COPYING = 16 << 10 };
    Buffer text = {0};
    bool ok = buffer_printf(&text, "*%zu\r\n", arguments->count);
    for (const Bytes *value = arguments->values; ok && value < arguments->values + arguments->count;
         value++) {
        buffer_printf(&text, "$%zu\r\n", value->size);
        if (value->size > WORTH_COPYING) {
            ok = !text.failed && send_all(socket, buffer_bytes(&text), MSG_MORE) &&
                 send_all(socket, *value, MSG_MORE);
            buffer_truncate(&text, 0);
        } else {
            buffer_append(&text, value->data, value->size);
        }
        buffer_append(&text, "\r\n", 2);
    }
    ok = ok && !text.failed && send_all(socket, buffer_bytes(&text), 0);
    buffer_free(&text);
    return ok;
}

static redisReply *exchange(redisContext *context, const Arguments *arguments, Error *error)
{
    void *reply = NULL;
    if (send_arguments(context->fd, arguments))
        hiredis.redisGetReply(context, &reply);
    return check(context, reply, error);
}

redisReply *redis_session_run(RedisSession *session, Error *error, ...)
{
    Arguments arguments = {0};
    va_list words;
    va_start(words, error);
    for (const char *word; (word = va_arg(words, const char *));)
        add(&arguments, bytes_of_string(word));
    va_end(words);
    return exchange(session, &arguments, error);
}

static bool succeeded(redisReply *reply)
{
    bool ok = reply != NULL;
    redis_reply_free(reply);
    return ok;
}

static bool log_in(redisContext *context, const RedisAddress *address, Error *error)
{
    char database[NUMBER_SIZE];
    snprintf(database, sizeof database, "%d", address->database);
    const char *user = address->user, *password = address->password;
    return (!password[0] ||
            succeeded(redis_session_run(context, error, "AUTH", user[0] ? user : password,
                                        user[0] ? password : NULL, NULL))) &&
           succeeded(redis_session_run(context, error, "SELECT", database, NULL));
}

static struct timeval interval_of(double seconds)
{
    return (struct timeval){(time_t)seconds, (suseconds_t)(fmod(seconds, 1) * 1e6)};
}

static redisContext *connect_anew(RedisLink *link, double seconds, Error *error)
{
    redisContext *context = hiredis.redisConnectWithTimeout(
        link->address.host, link->address.port, interval_of(fmin(seconds, CONNECT_SECONDS)));
    if (!context) {
        error_no_memory(error);
        return NULL;
    }
    if (context->err || hiredis.redisSetTimeout(context, interval_of(seconds)) != REDIS_OK ||
        hiredis.redisEnableKeepAlive(context) != REDIS_OK)
        check(context, NULL, error);
    else if (log_in(context, &link->address, error) &&
             (!link->prepare || link->prepare(link->context, context, error)))
        return context;
    hiredis.redisFree(context);
    return NULL;
}

static redisContext *borrow(RedisLink *link, double seconds, Error *error)
{
    for (;;) {
        pthread_mutex_lock(&link->lock);
        redisContext *context = link->idle_count ? link->idle[--link->idle_count] : NULL;
        pthread_mutex_unlock(&link->lock);
        if (!context)
            return connect_anew(link, seconds, error);
        /* An idle connection has nothing to say, unless Redis has closed it. */
        if (poll(&(struct pollfd){.fd = context->fd, .events = POLLIN}, 1, 0) == 0 &&
            hiredis.redisSetTimeout(context, interval_of(seconds)) == REDIS_OK)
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

static redisReply *send_command(RedisLink *link, const Arguments *arguments, RedisPatience patience,
                                Error *error)
{
    bool waits = patience == REDIS_WAIT;
    double seconds = REPLY_SECONDS[patience] + (double)arguments->total / BYTES_A_SECOND;
    redisContext *context = borrow(link, waits ? seconds : fmin(seconds, CONNECT_SECONDS), error);
    redisReply *reply = context ? exchange(context, arguments, error) : NULL;
    if (context)
        give_back(link, context, reply || error->kind == ERROR_FULL);
    link->slow = !reply && error->kind == ERROR_UNAVAILABLE;
    if (waits || reply)
        link->away = !reply && error->kind == ERROR_UNAVAILABLE;
    return reply;
}

static double seconds_now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* While a call is already waiting for a Redis that hangs, others need not wait too. */
static redisReply *send_unless_hung(RedisLink *link, const Arguments *arguments,
                                    RedisPatience patience, Error *error)
{
    bool scouts = link->away;
    if (patience == REDIS_HURRY
            ? link->slow
            : scouts && link->scouts > 0 && seconds_now() - link->scouted > CONNECT_SECONDS / 2) {
        error_set(error, ERROR_UNAVAILABLE, "Redis cannot be reached: it does not answer");
        return NULL;
    }
    if (scouts && link->scouts == 0)
        link->scouted = seconds_now();
    link->scouts += scouts;
    redisReply *reply = send_command(link, arguments, patience, error);
    link->scouts -= scouts;
    return reply;
}

static redisReply *eval(RedisLink *link, RedisPatience patience, Error *error, const char *script,
                        const char *types, va_list *values)
{
    Arguments arguments = {0};
    add(&arguments, bytes_of_string("EVAL"));
    add(&arguments, bytes_of_string(script));
    add(&arguments, bytes_of_string("0"));
    for (; *types && arguments.count < MOST_ARGUMENTS; types++)
        add(&arguments, next_value(*types, values, arguments.numbers[arguments.count]));
    if (arguments.total <= MOST_VALUE_BYTES)
        return send_unless_hung(link, &arguments, patience, error);
    error_set(error, ERROR_FULL, "Redis cannot hold a value of over %d bytes", MOST_VALUE_BYTES);
    return NULL;
}

redisReply *redis_eval(RedisLink *link, Error *error, const char *script, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    redisReply *reply = eval(link, REDIS_WAIT, error, script, types, &values);
    va_end(values);
    return reply;
}

redisReply *redis_eval_within(RedisLink *link, RedisPatience patience, Error *error,
                              const char *script, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    redisReply *reply = eval(link, patience, error, script, types, &values);
    va_end(values);
    return reply;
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

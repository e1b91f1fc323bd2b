/* Connections to one Redis, made when needed and made again after it has been away. Any thread may
 * call these. */
#pragma once

#include <hiredis/hiredis.h>
#include <pthread.h>
#include <stdatomic.h>

#include "renderer/base/bytes.h"

enum { REDIS_MOST_IDLE = 32, REDIS_FIELD_SIZE = 256 };

typedef struct {
    char host[REDIS_FIELD_SIZE], user[REDIS_FIELD_SIZE], password[REDIS_FIELD_SIZE];
    int port, database;
} RedisAddress;

/* redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], with %XX escapes. Errors never quote it. */
bool redis_address_parse(const char *url, RedisAddress *address, Error *error);

/* One connection, while it is being set up. */
typedef redisContext RedisSession;

/* Runs the command whose words are the strings given, up to a NULL. Returns as redis_eval does. */
redisReply *redis_session_run(RedisSession *session, Error *error, ...);

typedef struct {
    RedisAddress address;
    /* Called for each new connection, which is dropped if this fails. May be NULL. */
    bool (*prepare)(void *context, RedisSession *session, Error *error);
    void *context;
    atomic_bool away;       /* the last call that waited could not reach it */
    atomic_bool slow;       /* the last call of any kind got no answer in time */
    atomic_int scouts;      /* calls that are in progress, and began while it was away */
    _Atomic double scouted; /* when the first of those began */
    pthread_mutex_t lock;
    redisContext *idle[REDIS_MOST_IDLE];
    size_t idle_count;
} RedisLink;

/* Loads hiredis; call it before any link is used. */
bool redis_load(Error *error);

/* `link` starts as {0} but for its first three members. */
void redis_link_init(RedisLink *link);
void redis_link_close(RedisLink *link);

/* Runs a Lua script, which Redis does in one step. `types` has a letter for each of ARGV, as for
 * sql_run. Returns a reply for redis_reply_free, or NULL. Nothing is ever sent twice. */
redisReply *redis_eval(RedisLink *link, Error *error, const char *script, const char *types, ...);

typedef enum {
    REDIS_WAIT,  /* for some seconds */
    REDIS_HURRY, /* for a moment, and not at all while Redis is known to be slow */
} RedisPatience;

redisReply *redis_eval_within(RedisLink *link, RedisPatience patience, Error *error,
                              const char *script, const char *types, ...);
/* Takes NULL too. */
void redis_reply_free(redisReply *reply);

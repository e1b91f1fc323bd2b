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

typedef struct {
    RedisAddress address;
    atomic_bool away; /* the last call could not reach it */
    pthread_mutex_t lock;
    redisContext *idle[REDIS_MOST_IDLE];
    size_t idle_count;
} RedisLink;

/* Loads hiredis; call it before any link is used. */
bool redis_load(Error *error);

/* `link` starts as {0} but for its address. */
void redis_link_init(RedisLink *link);
void redis_link_close(RedisLink *link);

/* Runs a Lua script, which Redis does in one step. `types` has a letter for each of ARGV, as for
 * sql_run. Returns a reply for redis_reply_free, or NULL. Nothing is ever sent twice. */
redisReply *redis_eval(RedisLink *link, Error *error, const char *script, const char *types, ...);
/* Takes NULL too. */
void redis_reply_free(redisReply *reply);

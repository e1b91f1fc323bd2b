/* What the Redis store's two source files share. Every key begins with "candela:":
 *
 *   version                  STORE_VERSION
 *   bytes                    the size of the logs and of the jobs' orders, parts and outcomes
 *   log:NAME, logs           a log as a list; the set of their names
 *   image:KEY                a cached image, which expires
 *   images, image-sizes      when each was last used; its size, and the "total"
 *   job:ID, jobs             a job as a hash; their ids, scored by expiry (+inf until they end)
 *   runs                     the stream of runs, read by the group "nodes" */
#pragma once

#include "server/store/backend.h"
#include "server/store/redis_link.h"

typedef struct {
    Store store;
    RedisLink link;
} RedisStore;

extern const JobMethods redis_job_methods;

static inline RedisLink *redis_link_of(Store *store)
{
    return &((RedisStore *)store)->link;
}

/* Scripts begin with this. `now` is Redis's own time, so the nodes' clocks do not matter. */
#define LUA_PRELUDE                                                      \
    "local call = redis.call\n"                                          \
    "local time = call('TIME')\n"                                        \
    "local now = time[1] + time[2] / 1e6\n"                              \
    "local function fits(bytes, most)\n"                                 \
    "  return (call('GET', 'candela:bytes') or 0) + bytes <= most + 0\n" \
    "end\n"

/* Each of these frees the reply, and fails if it is NULL. */
bool redis_take_integer(redisReply *reply, long long *value);
/* Appends a string. Nil sets `*found` to false. */
bool redis_take_bytes(redisReply *reply, Buffer *contents, bool *found, Error *error);
/* Appends each of a list of strings, with its NUL. */
bool redis_take_names(redisReply *reply, Buffer *names, Error *error);

/* An item of a list, or 0 or "" if it has no such item. */
size_t redis_number_at(const redisReply *reply, size_t index);
const char *redis_text_at(const redisReply *reply, size_t index);

/* What is checked on each new connection to Redis, and the upgrade of an older store. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "server/store/redis.h"

enum { LEAST_REDIS = 7, FIELD_SIZE = 64 };

/* Leaves the value empty if this user may not run INFO, as on some hosted services. */
static bool read_info(RedisSession *session, const char *section, const char *field,
                      char value[FIELD_SIZE], Error *error)
{
    value[0] = 0;
    redisReply *reply = redis_session_run(session, error, "INFO", section, NULL);
    if (!reply)
        return error->kind == ERROR_SYSTEM;
    const char *at = reply->str ? strstr(reply->str, field) : NULL;
    if (at) {
        at += strlen(field);
        snprintf(value, FIELD_SIZE, "%.*s", (int)strcspn(at, "\r\n"), at);
    }
    redis_reply_free(reply);
    return true;
}

/* The volatile policies evict only keys that expire, which here are cached images. */
static bool check_redis(RedisSession *session, Error *error)
{
    char version[FIELD_SIZE], policy[FIELD_SIZE];
    if (!read_info(session, "server", "redis_version:", version, error) ||
        !read_info(session, "memory", "maxmemory_policy:", policy, error))
        return false;
    if (version[0] && strtol(version, NULL, 10) < LEAST_REDIS)
        return error_set(error, ERROR_SYSTEM,
                         "this is Redis %s, and Candela needs %d.0 or later for its jobs and its "
                         "cache",
                         version, LEAST_REDIS);
    if (bytes_start_with(bytes_of_string(policy), "allkeys"))
        return error_set(error, ERROR_SYSTEM,
                         "Redis's maxmemory-policy is %s, which would delete assignments and "
                         "grades when memory runs short; set it to noeviction",
                         policy);
    return true;
}

/* Version 2 gives files and jobs a client, counts their keys, and gives each job its own stream. */
/* clang-format off */
static const char upgrade_script[] = LUA_PRELUDE LUA_INDEX_FILE LUA_QUEUE_JOB
    "local version = tonumber(call('GET', 'candela:version') or 0)\n"
    "if version >= 2 then return version end\n"
    LUA_EVEN_IF_FULL
    "local held, more = 0, 0\n"
    "for _, name in ipairs(call('SMEMBERS', 'candela:logs')) do\n"
    "  if name:match('^scene/') or name:match('^asset/') then\n"
    "    local bytes = #(call('LINDEX', 'candela:log:' .. name, 0) or '')\n"
    "    index(name, bytes, now, 1, '')\n"
    "    held, more = held + bytes + record, more + record\n"
    "  end\n"
    "end\n"
    "for _, id in ipairs(call('ZRANGE', 'candela:jobs', 0, -1)) do\n"
    "  call('HSET', 'candela:job:' .. id, 'client', '', 'created', now)\n"
    "  held, more = held + call('HINCRBY', 'candela:job:' .. id, 'bytes', record), more + record\n"
    "end\n"
    "for _, entry in ipairs(call('XRANGE', 'candela:runs', '-', '+')) do\n"
    "  local id, run = entry[2][2], entry[2][4]\n"
    "  if call('ZSCORE', 'candela:jobs', id) == 'inf' then\n"
    "    if call('EXISTS', 'candela:runs:' .. id) == 0 then queue(id, '') end\n"
    "    call('XADD', 'candela:runs:' .. id, '*', 'run', run)\n"
    "  end\n"
    "end\n"
    "call('DEL', 'candela:runs')\n"
    "if held > 0 then\n"
    "  call('HSET', 'candela:holdings', '', held)\n"
    "  call('INCRBY', 'candela:bytes', more)\n"
    "end\n"
    "call('SET', 'candela:version', 2)\n"
    "return 2";
/* clang-format on */

_Static_assert(STORE_VERSION == 2, "a new version needs its upgrade here");

/* A backup is how data leaves a Redis that is unfit, so it is spared the checks. */
bool redis_prepare(void *store, RedisSession *session, Error *error)
{
    bool only_copied = ((Store *)store)->settings.only_copied;
    if (!only_copied && !check_redis(session, error))
        return false;
    redisReply *reply = redis_session_run(session, error, "GET", "candela:version", NULL);
    if (!reply)
        return false;
    size_t version = reply->str ? strtoul(reply->str, NULL, 10) : 0;
    redis_reply_free(reply);
    if (version > STORE_VERSION)
        return store_too_new(version, error);
    if (only_copied)
        return version > 0 ||
               error_set(error, ERROR_NOT_FOUND, "this Redis database holds no store of Candela's");
    return version == STORE_VERSION ||
           redis_take_integer(redis_session_run(session, error, "EVAL", upgrade_script, "0", NULL),
                              NULL);
}

/* The store for several machines: logs and the cache. redis.h lists the keys. */
#include "server/store/redis.h"

#include <stdlib.h>

bool redis_take_integer(redisReply *reply, long long *value)
{
    bool ok = reply != NULL;
    if (ok && value)
        *value = reply->integer;
    redis_reply_free(reply);
    return ok;
}

bool redis_take_bytes(redisReply *reply, Buffer *contents, bool *found, Error *error)
{
    *found = reply && reply->type == REDIS_REPLY_STRING;
    bool ok = reply && (!*found || buffer_append(contents, reply->str, reply->len) ||
                        error_no_memory(error));
    redis_reply_free(reply);
    return ok;
}

bool redis_take_names(redisReply *reply, Buffer *names, Error *error)
{
    if (!reply)
        return false;
    for (size_t i = 0; i < reply->elements; i++)
        buffer_printf(names, "%s%c", redis_text_at(reply, i), 0);
    redis_reply_free(reply);
    return !names->failed || error_no_memory(error);
}

const char *redis_text_at(const redisReply *reply, size_t index)
{
    return index < reply->elements && reply->element[index]->str ? reply->element[index]->str : "";
}

size_t redis_number_at(const redisReply *reply, size_t index)
{
    if (index < reply->elements && reply->element[index]->type == REDIS_REPLY_INTEGER)
        return (size_t)reply->element[index]->integer;
    return strtoull(redis_text_at(reply, index), NULL, 10);
}

static bool log_append(Store *store, const char *log, Bytes entry, size_t *position, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_PRELUDE
        "local name, entry, wanted, most = unpack(ARGV)\n"
        "local key = 'candela:log:' .. name\n"
        "if wanted ~= '0' and call('LLEN', key) + 1 ~= wanted + 0 then return 0 end\n"
        "if not fits(#entry, most) then return -1 end\n"
        "call('SADD', 'candela:logs', name)\n"
        "call('INCRBY', 'candela:bytes', #entry)\n"
        "return call('RPUSH', key, entry)";
    /* clang-format on */
    size_t most = store_log_is_limited(log) ? store->settings.data_bytes : SIZE_MAX;
    long long placed;
    if (!redis_take_integer(
            redis_eval(redis_link_of(store), error, script, "tbzz", log, entry, *position, most),
            &placed))
        return false;
    *position = (size_t)placed;
    return placed >= 0 || store_over_limit(store, error);
}

static bool log_read(Store *store, const char *log, size_t first, size_t count, Buffer *entries,
                     size_t *length, Error *error)
{
    static const char script[] =
        "local key, first, count = 'candela:log:' .. ARGV[1], ARGV[2] - 1, ARGV[3] + 0\n"
        "local length = redis.call('LLEN', key)\n"
        "local any = count > 0 and first < length\n"
        "local reply = any and redis.call('LRANGE', key, first, first + count - 1) or {}\n"
        "table.insert(reply, 1, length)\n"
        "return reply";
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "tzz", log, first, count);
    if (!reply)
        return false;
    bool ok = true;
    *length = redis_number_at(reply, 0);
    for (size_t i = 1; ok && i < reply->elements && i <= count; i++)
        ok = buffer_append(&entries[i - 1], reply->element[i]->str, reply->element[i]->len);
    redis_reply_free(reply);
    return ok || error_no_memory(error);
}

static bool log_names(Store *store, Buffer *names, Error *error)
{
    static const char script[] = "local names = redis.call('SMEMBERS', 'candela:logs')\n"
                                 "table.sort(names)\n"
                                 "return names";
    return redis_take_names(redis_eval(redis_link_of(store), error, script, ""), names, error);
}

/* A render can do without the cache, so it never waits to learn that Redis is still away. */
static bool worth_trying(Store *store, Error *error)
{
    return !atomic_load(&redis_link_of(store)->away) ||
           error_set(error, ERROR_UNAVAILABLE, "Redis cannot be reached");
}

static bool cache_put(Store *store, const Digest *key, Bytes entry, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_PRELUDE
        "local key, entry, most, seconds = unpack(ARGV)\n"
        "local images, sizes = 'candela:images', 'candela:image-sizes'\n"
        "local function drop(old)\n"
        "  local size = call('HGET', sizes, old)\n"
        "  if size then call('HINCRBY', sizes, 'total', 0 - size) end\n"
        "  call('HDEL', sizes, old)\n"
        "  call('ZREM', images, old)\n"
        "  call('UNLINK', 'candela:image:' .. old)\n"
        "end\n"
        "call('HINCRBY', sizes, 'total', #entry)\n"
        "drop(key)\n"
        "while true do\n"
        "  local oldest = call('ZRANGE', images, 0, 0, 'WITHSCORES')\n"
        "  local over = call('HGET', sizes, 'total') + 0 > most + 0\n"
        "  if not oldest[1] or not (over or oldest[2] + seconds < now) then break end\n"
        "  drop(oldest[1])\n"
        "end\n"
        "call('SET', 'candela:image:' .. key, entry, 'PX', math.ceil(seconds * 1000))\n"
        "call('HSET', sizes, key, #entry)\n"
        "return call('ZADD', images, now, key)";
    /* clang-format on */
    return worth_trying(store, error) &&
           redis_take_integer(redis_eval(redis_link_of(store), error, script, "tbzd", key->hex,
                                         entry, store->settings.cache_bytes,
                                         store->settings.cache_seconds),
                              NULL);
}

static bool cache_get(Store *store, const Digest *key, Buffer *entry, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_PRELUDE
        "local lifetime = math.ceil(ARGV[2] * 1000)\n"
        "local entry = call('GETEX', 'candela:image:' .. ARGV[1], 'PX', lifetime)\n"
        "if entry then call('ZADD', 'candela:images', 'XX', now, ARGV[1]) end\n"
        "return entry";
    /* clang-format on */
    bool found;
    return worth_trying(store, error) &&
           redis_take_bytes(redis_eval(redis_link_of(store), error, script, "td", key->hex,
                                       store->settings.cache_seconds),
                            entry, &found, error) &&
           (found || store_not_cached(error));
}

static bool measure(Store *store, StoreUsage *usage, Error *error)
{
    static const char script[] =
        "local known, info = pcall(redis.call, 'INFO', 'persistence')\n"
        "return {redis.call('GET', 'candela:bytes') or 0,\n"
        "        redis.call('HGET', 'candela:image-sizes', 'total') or 0,\n"
        "        redis.call('ZCOUNT', 'candela:jobs', '+inf', '+inf'),\n"
        "        known and info:find('aof_enabled:0') and 0 or 1}";
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "");
    if (!reply)
        return false;
    *usage = (StoreUsage){redis_number_at(reply, 0), redis_number_at(reply, 1),
                          redis_number_at(reply, 2), redis_number_at(reply, 3)};
    redis_reply_free(reply);
    return true;
}

static void close_store(Store *store)
{
    redis_link_close(redis_link_of(store));
    free(store);
}

Store *store_open_redis(const char *url, const StoreSettings *settings, Error *error)
{
    static const LogMethods logs = {log_append, log_read, log_names};
    RedisStore *redis = calloc(1, sizeof *redis);
    if (!redis) {
        error_no_memory(error);
        return NULL;
    }
    redis->store = (Store){*settings, &logs,   &redis_job_methods, cache_put,
                           cache_get, measure, close_store,        worth_trying};
    redis_link_init(&redis->link);
    StoreUsage usage;
    if (redis_load(error) && redis_address_parse(url, &redis->link.address, error) &&
        (measure(&redis->store, &usage, error) || error->kind == ERROR_UNAVAILABLE))
        return &redis->store;
    close_store(&redis->store);
    return NULL;
}

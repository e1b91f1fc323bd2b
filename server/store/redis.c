/* The store for several machines: logs, and opening it. redis.h lists the keys. */
#include "server/store/redis.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

bool redis_take_integer(redisReply *reply, long long *value)
{
    bool ok = reply != NULL;
    if (ok && value)
        *value = reply->integer;
    redis_reply_free(reply);
    return ok;
}

bool redis_take_unless_refused(Store *store, redisReply *reply, long long *value, Error *error)
{
    return redis_take_integer(reply, value) &&
           (*value >= 0 || store_refuse(store, (Refusal)llabs(*value), 0, error));
}

bool redis_take_bytes(redisReply *reply, Buffer *contents, bool *found, Error *error)
{
    *found = reply && reply->type == REDIS_REPLY_STRING;
    bool ok = reply && (!*found || buffer_append(contents, reply->str, reply->len) ||
                        error_no_memory(error));
    redis_reply_free(reply);
    return ok;
}

bool redis_take_names(redisReply *reply, size_t width, Buffer *names, Error *error)
{
    if (!reply)
        return false;
    for (size_t i = 0; i < reply->elements; i++) {
        const char *name = redis_text_at(reply, i);
        size_t room = width ? width : strlen(name) + 1;
        char *copy = buffer_extend(names, room);
        if (copy)
            snprintf(memset(copy, 0, room), room, "%s", name);
    }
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

static bool log_append(Store *store, const char *log, Bytes entry, Stub stub, size_t *position,
                       Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_PRELUDE
        "local name, entry, wanted, stub, request = unpack(ARGV)\n"
        "local function append(to, value)\n"
        "  local is_new = call('SADD', 'candela:logs', to)\n"
        "  call('INCRBY', 'candela:bytes', #value + 16 + is_new * record / 2)\n"
        "  return call('RPUSH', 'candela:log:' .. to, value)\n"
        "end\n"
        "local next = call('LLEN', 'candela:log:' .. name) + 1\n"
        "if wanted ~= '0' and next ~= wanted + 0 then return 0 end\n"
        "if stub ~= '' then\n"
        "  if call('EXISTS', 'candela:log:' .. stub) == 1 then return 0 end\n"
        "  append(stub, request .. next)\n"
        "end\n"
        "return append(name, entry)";
    /* clang-format on */
    long long placed;
    if (!redis_take_integer(redis_eval(redis_link_of(store), error, script, "tbztt", log, entry,
                                       *position, stub.log, stub.request),
                            &placed))
        return false;
    *position = (size_t)placed;
    return true;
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

static bool log_size(Store *store, const char *log, size_t *position, size_t *size, Error *error)
{
    static const char script[] =
        "local key, position = 'candela:log:' .. ARGV[1], ARGV[2] + 0\n"
        "if position == 0 then position = redis.call('LLEN', key) end\n"
        "return {position, #(redis.call('LINDEX', key, position - 1) or '')}";
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "tz", log, *position);
    if (!reply)
        return false;
    *position = redis_number_at(reply, 0);
    *size = redis_number_at(reply, 1);
    redis_reply_free(reply);
    return true;
}

/* A batch at a time, so that Redis serves others in between. A name may come twice. */
static bool log_names(Store *store, const char *prefix, Buffer *names, Error *error)
{
    static const char script[] =
        "local batch = redis.call('SSCAN', 'candela:logs', ARGV[1], 'MATCH', ARGV[2] .. '*',\n"
        "                         'COUNT', 2000)\n"
        "table.insert(batch[2], batch[1])\n"
        "return batch[2]";
    for (size_t cursor = 0;;) {
        redisReply *reply = redis_eval(redis_link_of(store), error, script, "zt", cursor, prefix);
        if (!reply)
            return false;
        for (size_t i = 0; i + 1 < reply->elements; i++)
            buffer_printf(names, "%s%c", redis_text_at(reply, i), 0);
        cursor = redis_number_at(reply, reply->elements - 1);
        redis_reply_free(reply);
        if (cursor == 0)
            return !names->failed || error_no_memory(error);
    }
}

static bool worth_trying(Store *store, Error *error)
{
    return !atomic_load(&redis_link_of(store)->away) ||
           error_set(error, ERROR_UNAVAILABLE, "Redis cannot be reached");
}

/* It is full if less than a hundredth of its memory is left once the cache has given way. */
static bool measure(Store *store, StoreUsage *usage, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_PRELUDE
        "local known, info = pcall(call, 'INFO', 'persistence')\n"
        "local cache = call('HGET', 'candela:image-sizes', 'total') or 0\n"
        "local used, most = memory()\n"
        "local full = used - cache > most * 0.99 or known and info:find('_write_status:err')\n"
        "return {call('GET', 'candela:bytes') or 0, cache,\n"
        "        call('ZCOUNT', 'candela:jobs', '+inf', '+inf'),\n"
        "        known and info:find('aof_enabled:0') and 0 or 1, full and 1 or 0}";
    /* clang-format on */
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "");
    if (!reply)
        return false;
    *usage = (StoreUsage){redis_number_at(reply, 0), redis_number_at(reply, 1),
                          redis_number_at(reply, 2), redis_number_at(reply, 3),
                          redis_number_at(reply, 4)};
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
    static const LogMethods logs = {log_append, log_read, log_size, log_names};
    RedisStore *redis = calloc(1, sizeof *redis);
    if (!redis) {
        error_no_memory(error);
        return NULL;
    }
    redis->store =
        (Store){*settings,          &logs,   &redis_file_methods, &redis_cache_methods,
                &redis_job_methods, measure, close_store,         .worth_trying = worth_trying};
    redis->link = (RedisLink){.prepare = redis_prepare, .context = redis};
    redis_link_init(&redis->link);
    StoreUsage usage;
    if (redis_load(error) && redis_address_parse(url, &redis->link.address, error) &&
        (measure(&redis->store, &usage, error) || error->kind == ERROR_UNAVAILABLE))
        return &redis->store;
    close_store(&redis->store);
    return NULL;
}

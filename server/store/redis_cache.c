/* The cache in Redis. It stays within three quarters of Redis's memory, data included. */
#include "server/store/redis.h"

/* Each image counts for half a record on top of its size. drop() returns what it freed. */
/* clang-format off */
#define LUA_CACHE \
    LUA_PRELUDE \
    "local images, sizes = 'candela:images', 'candela:image-sizes'\n" \
    "local function drop(key)\n" \
    "  call('DEL', 'candela:image:' .. key)\n" \
    "  local size = tonumber(call('HGET', sizes, key) or 0)\n" \
    "  if size > 0 then call('HINCRBY', sizes, 'total', -size) end\n" \
    "  call('HDEL', sizes, key)\n" \
    "  call('ZREM', images, key)\n" \
    "  return size\n" \
    "end\n" \
    "local function oldest() return unpack(call('ZRANGE', images, 0, 0, 'WITHSCORES')) end\n" \
    "local function excess(bytes)\n" \
    "  local used, most = memory()\n" \
    "  return used + bytes - most * 3 / 4\n" \
    "end\n"
/* clang-format on */

static RedisPatience patience_for(CacheNeed need)
{
    return need == CACHE_NEEDED ? REDIS_WAIT : REDIS_HURRY;
}

static bool put(Store *store, const Digest *key, Bytes entry, CacheNeed need, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_CACHE
        "local key, entry, most, seconds, head_start = unpack(ARGV)\n"
        "local size, used = #entry + record / 2, now + head_start\n"
        "drop(key)\n"
        "local total = tonumber(call('HGET', sizes, 'total') or 0)\n"
        "local over = math.max(total + size - most, excess(size))\n"
        "if over > total then return 0 end\n"
        "while true do\n"
        "  local old, time = oldest()\n"
        "  if not old or time + 0 > used or over <= 0 and time + seconds >= now then break end\n"
        "  over = over - drop(old)\n"
        "end\n"
        "if over > 0 then return 0 end\n"
        "call('SET', 'candela:image:' .. key, entry, 'PX',\n"
        "     math.ceil((seconds + head_start) * 1000))\n"
        "call('HSET', sizes, key, size)\n"
        "call('HINCRBY', sizes, 'total', size)\n"
        "return call('ZADD', images, used, key)";
    /* clang-format on */
    const StoreSettings *settings = &store->settings;
    return redis_take_integer(redis_eval_within(redis_link_of(store), patience_for(need), error,
                                                script, "tbzdd", key->hex, entry,
                                                settings->cache_bytes, settings->cache_seconds,
                                                need == CACHE_NEEDED ? CACHE_HEAD_START : 0),
                              NULL);
}

/* The script gives the entry, or its size if it is too large. */
static bool get(Store *store, const Digest *key, CacheNeed need, size_t most, Buffer *entry,
                size_t *size, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_PRELUDE
        "local image = 'candela:image:' .. ARGV[1]\n"
        "local size = call('STRLEN', image)\n"
        "if size == 0 or size > ARGV[3] + 0 then return size end\n"
        LUA_EVEN_IF_FULL
        "call('PEXPIRE', image, math.ceil(ARGV[2] * 1000), 'GT')\n"
        "call('ZADD', 'candela:images', 'XX', 'GT', now, ARGV[1])\n"
        "return call('GET', image)";
    /* clang-format on */
    redisReply *reply = redis_eval_within(redis_link_of(store), patience_for(need), error, script,
                                          "tdz", key->hex, store->settings.cache_seconds, most);
    *size = !reply ? 0 : reply->str ? reply->len : (size_t)reply->integer;
    return redis_take_bytes(reply, entry, &(bool){false}, error) &&
           (*size > 0 || store_not_cached(error));
}

/* Redis holds a value three times while it stores it: as it came, in Lua, and in its key. */
static bool give_way(Store *store, size_t bytes)
{
    /* clang-format off */
    static const char script[] = LUA_CACHE
        "local over = excess(3 * ARGV[1])\n"
        "local left = over\n"
        "while left > 0 and oldest() do left = left - drop((oldest())) end\n"
        "return over > 0 and 1 or 0";
    /* clang-format on */
    Error ignored;
    long long was_short = 0;
    redis_take_integer(redis_eval(redis_link_of(store), &ignored, script, "z", bytes), &was_short);
    return was_short;
}

const CacheMethods redis_cache_methods = {put, get, give_way};

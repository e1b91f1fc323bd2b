/* What Redis keeps about each scene and asset. */
#include <stdio.h>
#include <stdlib.h>

#include "server/store/redis.h"

/* info() gives the five fields of "candela:files", or nil. */
/* clang-format off */
#define LUA_FILES \
    LUA_PRELUDE LUA_SHARES LUA_INDEX_FILE \
    "local function info(name)\n" \
    "  local fields = call('HGET', 'candela:files', name) or ''\n" \
    "  return fields:match('^(%d+) (%d+) (%d+) (%d+) (.*)$')\n" \
    "end\n" \
    "local function use(name, hold)\n" \
    "  local bytes, stored, _, old, client = info(name)\n" \
    "  if not bytes then return 0 end\n" \
    LUA_EVEN_IF_FULL \
    "  index(name, bytes, stored, math.max(old, hold), client)\n" \
    "  return 1\n" \
    "end\n" \
    "local function remove(name)\n" \
    "  local bytes, _, _, _, client = info(name)\n" \
    "  call('DEL', 'candela:log:' .. name)\n" \
    "  call('SREM', 'candela:logs', name)\n" \
    "  call('HDEL', 'candela:files', name)\n" \
    "  call('ZREM', 'candela:sizes:' .. name:match('%a+'), name)\n" \
    "  call('ZREM', 'candela:unused', name)\n" \
    "  call('INCR', 'candela:deletions')\n" \
    "  charge(client, -bytes - record)\n" \
    "end\n"
/* clang-format on */

enum { INFO_FIELDS = 5 };

static void read_fields(const redisReply *reply, size_t first, FileInfo *info)
{
    size_t hold = redis_number_at(reply, first + 3);
    info->bytes = redis_number_at(reply, first);
    info->stored = (double)redis_number_at(reply, first + 1);
    info->used = (double)redis_number_at(reply, first + 2);
    info->hold = hold <= HOLD_FOR_EVER ? (Hold)hold : HOLD_FOR_EVER;
    snprintf(info->client.name, CLIENT_SIZE, "%s", redis_text_at(reply, first + 4));
}

static bool put(Store *store, const char *log, const FileInfo *info, Bytes contents, bool *added,
                Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_FILES
        "local name, contents, client, hold, stored, most = unpack(ARGV)\n"
        "if use(name, hold) == 1 then return 0 end\n"
        "local refused = refusal(client, #contents + record, most)\n"
        "if refused then return refused end\n"
        "call('SADD', 'candela:logs', name)\n"
        "call('DEL', 'candela:log:' .. name)\n"
        "call('RPUSH', 'candela:log:' .. name, contents)\n"
        "index(name, #contents, stored + 0 > 0 and stored or now, hold, client)\n"
        "charge(client, #contents + record)\n"
        "return 1";
    /* clang-format on */
    long long outcome = 0;
    bool ok = redis_take_unless_refused(
        store,
        redis_eval(redis_link_of(store), error, script, "tbtldz", log, contents, info->client.name,
                   (long)info->hold, info->stored, store->settings.data_bytes),
        &outcome, error);
    *added = outcome > 0;
    return ok;
}

static bool read_info(Store *store, const char *log, FileInfo *info, bool *found, Error *error)
{
    static const char script[] = LUA_FILES "return {info(ARGV[1])}";
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "t", log);
    if (!reply)
        return false;
    if ((*found = reply->elements == INFO_FIELDS))
        read_fields(reply, 0, info);
    redis_reply_free(reply);
    return true;
}

static bool use(Store *store, const char *log, Hold hold, bool *found, Error *error)
{
    static const char script[] = LUA_FILES "return use(ARGV[1], ARGV[2])";
    long long count = 0;
    bool ok = redis_take_integer(
        redis_eval(redis_link_of(store), error, script, "tl", log, (long)hold), &count);
    *found = count > 0;
    return ok;
}

static bool list(Store *store, const char *shelf, size_t first, size_t count, Buffer *infos,
                 Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_FILES
        "local shelf, first, count = unpack(ARGV)\n"
        "local names = call('ZRANGE', 'candela:sizes:' .. shelf, first, first + count - 1, 'REV')\n"
        "for i, name in ipairs(names) do names[i] = {name:sub(#shelf + 2), info(name)} end\n"
        "return names";
    /* clang-format on */
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "tzz", shelf, first, count);
    if (!reply)
        return false;
    for (size_t i = 0; i < reply->elements; i++) {
        FileInfo info = {0};
        read_fields(reply->element[i], 1, &info);
        if (digest_parse(redis_text_at(reply->element[i], 0), &info.id))
            buffer_append(infos, &info, sizeof info);
    }
    redis_reply_free(reply);
    return true;
}

static bool remove_file(Store *store, const char *log, bool *found, Hold *hold, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_FILES
        "local _, _, _, hold = info(ARGV[1])\n"
        "if hold and hold ~= ARGV[2] then remove(ARGV[1]) end\n"
        "return tonumber(hold or -1)";
    /* clang-format on */
    long long held = -1;
    bool ok = redis_take_integer(
        redis_eval(redis_link_of(store), error, script, "tl", log, (long)HOLD_FOR_EVER), &held);
    *found = held >= 0;
    *hold = *found ? (Hold)held : HOLD_WHILE_USED;
    return ok;
}

static bool tidy(Store *store, size_t *deletions, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_FILES
        "local before = ARGV[1] + 0 > 0 and now - ARGV[1] or 0\n"
        "local names = call('ZRANGEBYSCORE', 'candela:unused', 0, before, 'LIMIT', 0, 1000)\n"
        "for _, name in ipairs(names) do remove(name) end\n"
        "return tonumber(call('GET', 'candela:deletions') or 0)";
    /* clang-format on */
    long long count = 0;
    bool ok = redis_take_integer(
        redis_eval(redis_link_of(store), error, script, "d", store->settings.upload_seconds),
        &count);
    *deletions = (size_t)count;
    return ok;
}

const FileMethods redis_file_methods = {put, read_info, use, list, remove_file, tidy};

/* What the Redis store's source files share. Every key begins with "candela:":
 *
 *   version, deletions    STORE_VERSION; how many files have been deleted
 *   bytes, holdings       the size of all but the cache; of each client's files and jobs
 *   log:NAME, logs        a log as a list; the set of their names
 *   files                 for each file's log: "BYTES STORED USED HOLD CLIENT"
 *   sizes:SHELF, unused   files by size; those with HOLD_WHILE_USED, by their last use
 *   image:KEY             a cached image, which expires
 *   images, image-sizes   when each was last used; its size, and the "total"
 *   job:ID, jobs          a job as a hash; their ids, scored by expiry (+inf until they end)
 *   job-of:KEY            the id of the job with this receipt
 *   runs:ID               the stream of a job's runs, read by the group "nodes"
 *   queue:CLIENT, turns   a client's unfinished jobs; those clients, by when they were served
 *   pulse, calm           when a node last worked on jobs; until when no claim lapses */
#pragma once

#include "server/store/backend.h"
#include "server/store/redis_link.h"

typedef struct {
    Store store;
    RedisLink link;
} RedisStore;

extern const FileMethods redis_file_methods;
extern const CacheMethods redis_cache_methods;
extern const JobMethods redis_job_methods;

static inline RedisLink *redis_link_of(Store *store)
{
    return &((RedisStore *)store)->link;
}

/* A Redis with no memory left refuses a script only at its first write, and only if that write is
 * of a kind that could grow. So a script that must work even then begins with one that cannot. */
#define LUA_EVEN_IF_FULL "redis.call('DEL', 'candela:nothing')\n"

/* Scripts begin with this. `now` is Redis's own time, so the nodes' clocks do not matter. memory()
 * gives the bytes that Redis uses, and its maxmemory. */
/* clang-format off */
#define LUA_PRELUDE \
    "local call = redis.call\n" \
    "local time = call('TIME')\n" \
    "local now = time[1] + time[2] / 1e6\n" \
    "local record = " AS_TEXT(RECORD_BYTES) "\n" \
    "local function memory()\n" \
    "  local known, info = pcall(call, 'INFO', 'memory')\n" \
    "  local most = known and tonumber(info:match('\\nmaxmemory:(%d+)')) or 0\n" \
    "  if most == 0 then return 0, math.huge end\n" \
    "  return tonumber(info:match('\\nused_memory:(%d+)')), most\n" \
    "end\n"

/* admits() is standing_admits. refusal() gives a negated Refusal, or nil if the client may store
 * `bytes` more. The last eighth of Redis's memory is for staff. */
#define LUA_SHARES \
    "local function admits(client, most, margin, total, held, amount)\n" \
    "  if total + amount <= most then return true end\n" \
    "  if amount > most then return false end\n" \
    "  if client == '" STAFF_NAME "' then return held <= math.floor(most / 2) end\n" \
    "  return total > held and total + held + amount <= most + margin\n" \
    "end\n" \
    "local function refusal(client, bytes, most)\n" \
    "  local total = tonumber(call('GET', 'candela:bytes') or 0)\n" \
    "  local held = tonumber(call('HGET', 'candela:holdings', client) or 0)\n" \
    "  local staff = client == '" STAFF_NAME "'\n" \
    "  if admits(client, most + 0, most / " AS_TEXT(STORAGE_PER_MARGIN) ", total, held, bytes) then\n" \
    "    local used, room = memory()\n" \
    "    return not staff and used + bytes > room * 7 / 8 and -3 or nil\n" \
    "  end\n" \
    "  local named = call('HLEN', 'candela:holdings') - call('HEXISTS', 'candela:holdings', '')\n" \
    "  return not staff and named > 1 and held > most / named and -2 or -1\n" \
    "end\n" \
    "local function charge(client, bytes)\n" \
    "  if bytes == 0 then return end\n" \
    "  call('INCRBY', 'candela:bytes', bytes)\n" \
    "  if call('HINCRBY', 'candela:holdings', client, bytes) <= 0 then\n" \
    "    call('HDEL', 'candela:holdings', client)\n" \
    "  end\n" \
    "end\n"

/* Writes all that is kept about a file. */
#define LUA_INDEX_FILE \
    "local function index(name, bytes, stored, hold, client)\n" \
    "  call('HSET', 'candela:files', name,\n" \
    "       string.format('%d %d %d %d %s', bytes, stored, now, hold, client))\n" \
    "  call('ZADD', 'candela:sizes:' .. name:match('%a+'), bytes, name)\n" \
    "  if hold + 0 == 0 then call('ZADD', 'candela:unused', now, name)\n" \
    "  else call('ZREM', 'candela:unused', name) end\n" \
    "end\n"

/* Puts a job at the end of its client's queue, with an empty stream for its runs. */
#define LUA_QUEUE_JOB \
    "local function queue(id, client)\n" \
    "  call('XGROUP', 'CREATE', 'candela:runs:' .. id, 'nodes', 0, 'MKSTREAM')\n" \
    "  call('RPUSH', 'candela:queue:' .. client, id)\n" \
    "  call('ZADD', 'candela:turns', 'NX', now, client)\n" \
    "end\n"
/* clang-format on */

/* Refuses a Redis that could lose data, and brings the store to this release's version. It is
 * RedisLink.prepare, with the Store as its context. */
bool redis_prepare(void *store, RedisSession *session, Error *error);

/* Each of these frees the reply, and fails if it is NULL. */
bool redis_take_integer(redisReply *reply, long long *value);
/* The same, where a negative number is a Refusal. */
bool redis_take_unless_refused(Store *store, redisReply *reply, long long *value, Error *error);
/* Appends a string. Nil sets `*found` to false. */
bool redis_take_bytes(redisReply *reply, Buffer *contents, bool *found, Error *error);
/* Appends each of a list of strings: with its NUL, or as an array of `width` bytes unless that is
 * 0. */
bool redis_take_names(redisReply *reply, size_t width, Buffer *names, Error *error);

/* An item of a list, or 0 or "" if it has no such item. */
size_t redis_number_at(const redisReply *reply, size_t index);
const char *redis_text_at(const redisReply *reply, size_t index);

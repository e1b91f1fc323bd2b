/* Jobs on Redis. Each run is an entry of one stream, and a claim is that entry pending in the
 * consumer group. Claims go by idle time alone, so all nodes read under one name and nothing needs
 * to know which nodes there are. A job's hash holds its slots under their numbers. */
#include <stdio.h>

#include "server/store/redis.h"

/* ARGV[1] is the job's id, and for a claim ARGV[2] is its ticket. */
#define LUA_JOBS                                                                     \
    LUA_PRELUDE                                                                      \
    "local jobs, runs, group = 'candela:jobs', 'candela:runs', 'nodes'\n"            \
    "local id = ARGV[1]\n"                                                           \
    "local job = 'candela:job:' .. id\n"                                             \
    "local function expiry(of) return tonumber(call('ZSCORE', jobs, of) or 0) end\n" \
    "local function unfinished(of) return expiry(of) == math.huge end\n"             \
    "local function forget(ticket)\n"                                                \
    "  call('XACK', runs, group, ticket)\n"                                          \
    "  call('XDEL', runs, ticket)\n"                                                 \
    "end\n"

static bool add(Store *store, const JobId *id, Bytes order, size_t runs, size_t most, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_JOBS
        "local order, count, most, slot, queued, most_jobs = unpack(ARGV, 2)\n"
        "if call('ZCOUNT', jobs, '+inf', '+inf') >= most_jobs + 0 then return -1 end\n"
        "if not fits(#order, most) then return 0 end\n"
        "call('HSET', job, 'state', queued, 'runs', count, 'done', 0, 'bytes', #order,\n"
        "     slot, order)\n"
        "call('INCRBY', 'candela:bytes', #order)\n"
        "call('ZADD', jobs, '+inf', id)\n"
        "if call('EXISTS', runs) == 0 then\n"
        "  call('XGROUP', 'CREATE', runs, group, 0, 'MKSTREAM')\n"
        "end\n"
        "for run = 0, count - 1 do call('XADD', runs, '*', 'job', id, 'run', run) end\n"
        "return 1";
    /* clang-format on */
    long long added;
    return redis_take_integer(redis_eval(redis_link_of(store), error, script, "tbzzllz", id->hex,
                                         order, runs, store->settings.data_bytes,
                                         (long)JOB_SLOT_ORDER, (long)JOB_QUEUED, most),
                              &added) &&
           (added >= 0 || store_too_many_jobs(most, error)) &&
           (added || store_over_limit(store, error));
}

static bool read_status(Store *store, const JobId *id, JobStatus *status, Error *error)
{
    static const char script[] =
        LUA_JOBS "return expiry(id) > now and call('HMGET', job, 'state', 'runs', 'done') or {}";
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "t", id->hex);
    if (!reply)
        return false;
    bool found = reply->elements > 0;
    size_t state = redis_number_at(reply, 0);
    *status = (JobStatus){state <= JOB_CANCELLED ? (JobState)state : JOB_FAILED,
                          redis_number_at(reply, 1), redis_number_at(reply, 2)};
    redis_reply_free(reply);
    return found || store_no_job(error);
}

static bool read_slot(Store *store, const JobId *id, long slot, Buffer *contents, Error *error)
{
    static const char script[] = LUA_JOBS "return expiry(id) > now and call('HGET', job, ARGV[2])";
    bool found;
    return redis_take_bytes(redis_eval(redis_link_of(store), error, script, "tl", id->hex, slot),
                            contents, &found, error) &&
           (found || store_no_job(error));
}

/* The job's other entries stay in the stream until claim_next meets and drops them. */
static bool end(Store *store, const JobId *id, JobState state, Bytes outcome, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_JOBS
        "local state, outcome, slot, seconds, most, limited = unpack(ARGV, 2)\n"
        "if not unfinished(id) then return 1 end\n"
        "local count, done, bytes = unpack(call('HMGET', job, 'runs', 'done', 'bytes'))\n"
        "if limited == '1' and not fits(#outcome - bytes, most) then return 0 end\n"
        "call('UNLINK', job)\n"
        "call('HSET', job, 'state', state, 'runs', count, 'done', done, 'bytes', #outcome,\n"
        "     slot, outcome)\n"
        "call('INCRBY', 'candela:bytes', #outcome - bytes)\n"
        "call('ZADD', jobs, now + seconds, id)\n"
        "return 1";
    /* clang-format on */
    long long ended;
    return redis_take_integer(redis_eval(redis_link_of(store), error, script, "tlbldzl", id->hex,
                                         (long)state, outcome, (long)JOB_SLOT_OUTCOME,
                                         store->settings.job_seconds, store->settings.data_bytes,
                                         (long)(state == JOB_DONE)),
                              &ended) &&
           (ended || store_over_limit(store, error));
}

static bool tidy(Store *store, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_PRELUDE
        "for _, id in ipairs(call('ZRANGEBYSCORE', 'candela:jobs', 0, now)) do\n"
        "  call('ZREM', 'candela:jobs', id)\n"
        "  call('DECRBY', 'candela:bytes', call('HGET', 'candela:job:' .. id, 'bytes') or 0)\n"
        "  call('UNLINK', 'candela:job:' .. id)\n"
        "end";
    /* clang-format on */
    return redis_take_integer(redis_eval(redis_link_of(store), error, script, ""), NULL);
}

static bool list_ids(Store *store, Buffer *ids, Error *error)
{
    static const char script[] = "return redis.call('ZRANGE', 'candela:jobs', 0, -1)";
    return redis_take_names(redis_eval(redis_link_of(store), error, script, ""), ids, error);
}

static bool claim_next(Store *store, Claim *claim, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_JOBS
        "local lapse, running = math.ceil(ARGV[2] * 1000), ARGV[3]\n"
        "local function next_entry()\n"
        "  local cursor = '0-0'\n"
        "  repeat\n"
        "    local lapsed = call('XAUTOCLAIM', runs, group, 'node', lapse, cursor, 'COUNT', 1)\n"
        "    if lapsed[2][1] then return lapsed[2][1] end\n"
        "    cursor = lapsed[1]\n"
        "  until cursor == '0-0'\n"
        "  local new = call('XREADGROUP', 'GROUP', group, 'node', 'COUNT', 1,\n"
        "                   'STREAMS', runs, '>')\n"
        "  return new and new[1][2][1]\n"
        "end\n"
        "if call('XLEN', runs) == 0 then return {} end\n"
        "for _ = 1, 4096 do\n"
        "  local entry = next_entry()\n"
        "  if not entry then break end\n"
        "  local ticket, of, run = entry[1], entry[2][2], entry[2][4]\n"
        "  if unfinished(of) then\n"
        "    job = 'candela:job:' .. of\n"
        "    call('HSET', job, 'state', running)\n"
        "    call('HSETNX', job, 'started', now)\n"
        "    local attempt = call('XPENDING', runs, group, ticket, ticket, 1)[1][4]\n"
        "    local elapsed = math.max(0, now - call('HGET', job, 'started'))\n"
        "    return {of, ticket, run, call('HGET', job, 'runs'), attempt, elapsed * 1000}\n"
        "  end\n"
        "  forget(ticket)\n"
        "end\n"
        "return {}";
    /* clang-format on */
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "tdl", "",
                                   store->settings.claim_seconds, (long)JOB_RUNNING);
    if (!reply)
        return false;
    bool found = reply->elements > 0;
    *claim = (Claim){.run = redis_number_at(reply, 2),
                     .runs = redis_number_at(reply, 3),
                     .attempt = redis_number_at(reply, 4),
                     .elapsed = (double)redis_number_at(reply, 5) / 1000};
    snprintf(claim->job.hex, sizeof claim->job.hex, "%s", redis_text_at(reply, 0));
    snprintf(claim->ticket, sizeof claim->ticket, "%s", redis_text_at(reply, 1));
    redis_reply_free(reply);
    return found || store_no_runs(error);
}

static bool renew(Store *store, const Claim *claim, bool *wanted, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_JOBS
        "if not unfinished(id) then return 0 end\n"
        "call('XCLAIM', runs, group, 'node', 0, ARGV[2], 'JUSTID')\n"
        "return 1";
    /* clang-format on */
    long long unfinished = 1;
    bool ok = redis_take_integer(
        redis_eval(redis_link_of(store), error, script, "tt", claim->job.hex, claim->ticket),
        &unfinished);
    *wanted = unfinished;
    return ok;
}

static bool release(Store *store, const Claim *claim, Error *error)
{
    static const char script[] = LUA_JOBS "call('XCLAIM', runs, group, 'node', 0, ARGV[2], 'TIME', "
                                          "1, 'RETRYCOUNT', ARGV[3], 'JUSTID')";
    return redis_take_integer(redis_eval(redis_link_of(store), error, script, "ttz", claim->job.hex,
                                         claim->ticket, claim->attempt - 1),
                              NULL);
}

static bool deliver(Store *store, const Claim *claim, Bytes part, bool *complete, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_JOBS
        "local ticket, run, part, most = unpack(ARGV, 2)\n"
        "if unfinished(id) then\n"
        "  if call('HEXISTS', job, run) == 0 then\n"
        "    if not fits(#part, most) then return -1 end\n"
        "    call('HSET', job, run, part)\n"
        "    call('HINCRBY', job, 'done', 1)\n"
        "    call('HINCRBY', job, 'bytes', #part)\n"
        "    call('INCRBY', 'candela:bytes', #part)\n"
        "  end\n"
        "  if call('HGET', job, 'done') == call('HGET', job, 'runs') then return 1 end\n"
        "end\n"
        "forget(ticket)\n"
        "return 0";
    /* clang-format on */
    long long last = 0;
    bool ok =
        redis_take_integer(redis_eval(redis_link_of(store), error, script, "ttzbz", claim->job.hex,
                                      claim->ticket, claim->run, part, store->settings.data_bytes),
                           &last);
    *complete = last > 0;
    return ok && (last >= 0 || store_over_limit(store, error));
}

const JobMethods redis_job_methods = {
    add, read_status, read_slot, end, tidy, list_ids, claim_next, renew, release, deliver,
};

/* Jobs on Redis. Each run is an entry of its job's stream, and a claim is that entry pending in the
 * consumer group. Claims go by idle time alone, so all nodes read under one name and nothing needs
 * to know which nodes there are. A job's hash holds its slots under their numbers. */
#include <stdio.h>
#include <stdlib.h>

#include "server/store/redis.h"

/* ARGV[1] is the job's id, and for a claim ARGV[2] is its ticket. */
/* clang-format off */
#define LUA_JOBS \
    LUA_PRELUDE \
    "local jobs, group = 'candela:jobs', 'nodes'\n" \
    "local id = ARGV[1]\n" \
    "local job, runs = 'candela:job:' .. id, 'candela:runs:' .. id\n" \
    "local function expiry(of) return tonumber(call('ZSCORE', jobs, of) or 0) end\n" \
    "local function unfinished(of) return expiry(of) == math.huge end\n"

/* For scripts that work on claims, whose ARGV[3] is how long a claim lasts. When no node has been
 * heard for a while, it may be Redis that was away. The holders then get time to renew. */
#define LUA_CLAIMS \
    LUA_JOBS LUA_EVEN_IF_FULL \
    "local lapse = ARGV[3] + 0\n" \
    "local function take_pulse()\n" \
    "  local last = call('SET', 'candela:pulse', now, 'GET') or now\n" \
    "  if now - last > math.max(lapse / 2, 0.6) then call('SET', 'candela:calm', now + lapse) end\n" \
    "end\n" \
    "local function count_time()\n" \
    "  local gap = now - (call('HGET', job, 'touched') or now)\n" \
    "  call('HINCRBYFLOAT', job, 'seconds', math.max(0, math.min(gap, lapse)))\n" \
    "  call('HSET', job, 'touched', now)\n" \
    "end\n"
/* clang-format on */

/* The script gives a negated Refusal, or the job's id and request. */
static bool add(Store *store, NewJob *job, size_t most, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_JOBS LUA_SHARES LUA_QUEUE_JOB
        "local order, count, client, receipt, request, created, most, most_jobs, slot, queued =\n"
        "  unpack(ARGV, 2)\n"
        "local twin = receipt ~= '' and call('GET', 'candela:job-of:' .. receipt)\n"
        "if twin and expiry(twin) > now then\n"
        "  return {twin, call('HGET', 'candela:job:' .. twin, 'request')}\n"
        "end\n"
        "if not admits(client, most_jobs + 0, most_jobs, call('ZCOUNT', jobs, '+inf', '+inf'),\n"
        "              call('LLEN', 'candela:queue:' .. client), 1) then return -4 end\n"
        "local bytes = #order + record + count * " AS_TEXT(RUN_BYTES) "\n"
        "local refused = refusal(client, bytes, most)\n"
        "if refused then return refused end\n"
        "call('HSET', job, 'state', queued, 'runs', count, 'done', 0, 'bytes', bytes,\n"
        "     'client', client, 'receipt', receipt, 'request', request,\n"
        "     'created', created + 0 > 0 and created or now, slot, order)\n"
        "if receipt ~= '' then call('SET', 'candela:job-of:' .. receipt, id) end\n"
        "charge(client, bytes)\n"
        "call('ZADD', jobs, '+inf', id)\n"
        "queue(id, client)\n"
        "for run = 0, count - 1 do call('XADD', runs, '*', 'run', run) end\n"
        "return {id, request}";
    /* clang-format on */
    redisReply *reply = redis_eval(
        redis_link_of(store), error, script, "tbztttdzzll", job->id.hex, job->order, job->runs,
        job->client.name, job->receipt.key.hex, job->receipt.request.hex, job->created,
        store->settings.data_bytes, most, (long)JOB_SLOT_ORDER, (long)JOB_QUEUED);
    if (!reply)
        return false;
    bool ok = reply->elements > 0 || store_refuse(store, (Refusal)-reply->integer, most, error);
    if (ok) {
        snprintf(job->id.hex, sizeof(JobId), "%s", redis_text_at(reply, 0));
        snprintf(job->receipt.request.hex, sizeof(Digest), "%s", redis_text_at(reply, 1));
    }
    redis_reply_free(reply);
    return ok;
}

static bool read_status(Store *store, const JobId *id, JobStatus *status, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_JOBS
        "return expiry(id) > now and call('HMGET', job, 'state', 'runs', 'done', 'bytes',\n"
        "  'created', 'seconds', 'client', 'receipt', 'request') or {}";
    /* clang-format on */
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "t", id->hex);
    if (!reply)
        return false;
    bool found = reply->elements > 0;
    size_t state = redis_number_at(reply, 0);
    *status = (JobStatus){.state = state <= JOB_CANCELLED ? (JobState)state : JOB_FAILED,
                          .runs = redis_number_at(reply, 1),
                          .runs_done = redis_number_at(reply, 2),
                          .bytes = redis_number_at(reply, 3),
                          .created = strtod(redis_text_at(reply, 4), NULL),
                          .seconds = strtod(redis_text_at(reply, 5), NULL)};
    snprintf(status->client.name, sizeof(Client), "%s", redis_text_at(reply, 6));
    snprintf(status->receipt.key.hex, sizeof(Digest), "%s", redis_text_at(reply, 7));
    snprintf(status->receipt.request.hex, sizeof(Digest), "%s", redis_text_at(reply, 8));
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

static bool end(Store *store, const JobId *id, JobState state, Bytes outcome, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_JOBS LUA_SHARES
        "local state, outcome, slot, seconds, most, limited = unpack(ARGV, 2)\n"
        "if not unfinished(id) then return 0 end\n"
        "local kept = {'runs', 'done', 'client', 'receipt', 'request', 'created', 'seconds'}\n"
        "local values = call('HMGET', job, unpack(kept))\n"
        "local client, bytes = values[3], #outcome + record\n"
        "local more = bytes - call('HGET', job, 'bytes')\n"
        "local refused = limited == '1' and more > 0 and refusal(client, more, most)\n"
        "if refused then return refused end\n"
        "call('UNLINK', job, runs)\n"
        "for i, name in ipairs(kept) do call('HSET', job, name, values[i] or '') end\n"
        "call('HSET', job, 'state', state, 'bytes', bytes, slot, outcome)\n"
        "charge(client, more)\n"
        "call('ZADD', jobs, now + seconds, id)\n"
        "local queue = 'candela:queue:' .. client\n"
        "call('LREM', queue, 1, id)\n"
        "if call('EXISTS', queue) == 0 then call('ZREM', 'candela:turns', client) end\n"
        "return 0";
    /* clang-format on */
    return redis_take_unless_refused(
        store,
        redis_eval(redis_link_of(store), error, script, "tlbldzl", id->hex, (long)state, outcome,
                   (long)JOB_SLOT_OUTCOME, store->settings.job_seconds, store->settings.data_bytes,
                   (long)(state == JOB_DONE)),
        &(long long){0}, error);
}

static bool tidy(Store *store, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_PRELUDE LUA_SHARES
        "for _, id in ipairs(call('ZRANGEBYSCORE', 'candela:jobs', 0, now)) do\n"
        "  local job = 'candela:job:' .. id\n"
        "  local client, bytes, receipt = unpack(call('HMGET', job, 'client', 'bytes', 'receipt'))\n"
        "  local of = 'candela:job-of:' .. (receipt or '')\n"
        "  call('ZREM', 'candela:jobs', id)\n"
        "  call('UNLINK', job)\n"
        "  if call('GET', of) == id then call('DEL', of) end\n"
        "  charge(client or '', -(bytes or 0))\n"
        "end";
    /* clang-format on */
    return redis_take_integer(redis_eval(redis_link_of(store), error, script, ""), NULL);
}

static bool list_ids(Store *store, JobChoice which, Buffer *ids, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_PRELUDE
        "local ids, created = call('ZRANGEBYSCORE', 'candela:jobs', '+inf', '+inf'), {}\n"
        "for _, id in ipairs(ids) do\n"
        "  created[id] = tonumber(call('HGET', 'candela:job:' .. id, 'created') or 0)\n"
        "end\n"
        "table.sort(ids, function(a, b) return created[a] < created[b] end)\n"
        "if ARGV[1] == '0' then return ids end\n"
        "for _, id in ipairs(call('ZREVRANGEBYSCORE', 'candela:jobs', '(+inf', now)) do\n"
        "  table.insert(ids, id)\n"
        "end\n"
        "return ids";
    /* clang-format on */
    return redis_take_names(
        redis_eval(redis_link_of(store), error, script, "l", (long)(which == JOBS_ALL)),
        sizeof(JobId), ids, error);
}

static bool list_clients(Store *store, Buffer *clients, Error *error)
{
    static const char script[] = "return redis.call('ZRANGE', 'candela:turns', 0, -1)";
    return redis_take_names(redis_eval(redis_link_of(store), error, script, ""), sizeof(Client),
                            clients, error);
}

/* A holder that renews has not died, whoever took its run meanwhile. */
static bool renew(Store *store, const Claim *claim, bool *wanted, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_CLAIMS
        "take_pulse()\n"
        "if not unfinished(id) then return 0 end\n"
        "call('XCLAIM', runs, group, 'node', 0, ARGV[2], 'RETRYCOUNT', ARGV[4], 'JUSTID')\n"
        "count_time()\n"
        "return 1";
    /* clang-format on */
    long long unfinished = 1;
    bool ok =
        redis_take_integer(redis_eval(redis_link_of(store), error, script, "ttdz", claim->job.hex,
                                      claim->ticket, store->settings.claim_seconds, claim->attempt),
                           &unfinished);
    *wanted = unfinished;
    return ok;
}

/* The reply to a claim can be lost. So a run that is claimed again counts another attempt only when
 * its holder renews it, which the holder does at once. */
static bool claim_next(Store *store, const Client *client, Claim *claim, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_CLAIMS
        "local client, running = ARGV[2], ARGV[4]\n"
        "take_pulse()\n"
        "local calm = now < tonumber(call('GET', 'candela:calm') or 0)\n"
        "local idle = calm and math.floor(now * 500) or math.ceil(lapse * 1000)\n"
        "local function next_entry()\n"
        "  local lapsed = call('XPENDING', runs, group, 'IDLE', idle, '-', '+', 1)[1]\n"
        "  if lapsed then\n"
        "    local counted = math.max(1, lapsed[4])\n"
        "    return call('XCLAIM', runs, group, 'node', 0, lapsed[1], 'RETRYCOUNT', counted)[1],\n"
        "           lapsed[4] + 1\n"
        "  end\n"
        "  local new = call('XREADGROUP', 'GROUP', group, 'node', 'COUNT', 1,\n"
        "                   'STREAMS', runs, '>')\n"
        "  return new and new[1][2][1], 1\n"
        "end\n"
        "local place = 0\n"
        "while true do\n"
        "  id = call('LINDEX', 'candela:queue:' .. client, place)\n"
        "  if not id then return {} end\n"
        "  job, runs, place = 'candela:job:' .. id, 'candela:runs:' .. id, place + 1\n"
        "  local entry, attempt = next_entry()\n"
        "  if entry then\n"
        "    call('HSET', job, 'state', running, 'touched', now)\n"
        "    call('ZADD', 'candela:turns', now, client)\n"
        "    return {id, entry[1], entry[2][2], attempt,\n"
        "            unpack(call('HMGET', job, 'runs', 'seconds'))}\n"
        "  end\n"
        "end";
    /* clang-format on */
    redisReply *reply = redis_eval(redis_link_of(store), error, script, "ttdl", "", client->name,
                                   store->settings.claim_seconds, (long)JOB_RUNNING);
    if (!reply)
        return false;
    bool found = reply->elements > 0;
    *claim = (Claim){.run = redis_number_at(reply, 2),
                     .attempt = redis_number_at(reply, 3),
                     .runs = redis_number_at(reply, 4),
                     .elapsed = strtod(redis_text_at(reply, 5), NULL),
                     .client = *client};
    snprintf(claim->job.hex, sizeof claim->job.hex, "%s", redis_text_at(reply, 0));
    snprintf(claim->ticket, sizeof claim->ticket, "%s", redis_text_at(reply, 1));
    redis_reply_free(reply);
    if (found && claim->attempt > 1)
        renew(store, claim, &(bool){true}, error); /* if this fails, the next renewal counts it */
    return found || store_no_runs(error);
}

/* As if it had been claimed in 1970, so that it is taken again at once, even in a calm. */
static bool release(Store *store, const Claim *claim, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_JOBS
        "if not unfinished(id) then return end\n"
        "call('XCLAIM', runs, group, 'node', 0, ARGV[2], 'TIME', 1, 'RETRYCOUNT', ARGV[3], 'JUSTID')";
    /* clang-format on */
    return redis_take_integer(redis_eval(redis_link_of(store), error, script, "ttz", claim->job.hex,
                                         claim->ticket, claim->attempt - 1),
                              NULL);
}

static bool deliver(Store *store, const Claim *claim, Bytes part, bool *complete, Error *error)
{
    /* clang-format off */
    static const char script[] = LUA_CLAIMS LUA_SHARES
        "local ticket, _, run, part, client, most = unpack(ARGV, 2)\n"
        "if not unfinished(id) then return 0 end\n"
        "if call('HEXISTS', job, run) == 0 then\n"
        "  local refused = refusal(client, #part, most)\n"
        "  if refused then return refused end\n"
        "  call('HSET', job, run, part)\n"
        "  call('HINCRBY', job, 'done', 1)\n"
        "  call('HINCRBY', job, 'bytes', #part)\n"
        "  charge(client, #part)\n"
        "end\n"
        "count_time()\n"
        "if call('HGET', job, 'done') == call('HGET', job, 'runs') then return 1 end\n"
        "call('XACK', runs, group, ticket)\n"
        "call('XDEL', runs, ticket)\n"
        "return 0";
    /* clang-format on */
    long long last = 0;
    bool ok = redis_take_unless_refused(store,
                                        redis_eval(redis_link_of(store), error, script, "ttdzbtz",
                                                   claim->job.hex, claim->ticket,
                                                   store->settings.claim_seconds, claim->run, part,
                                                   claim->client.name, store->settings.data_bytes),
                                        &last, error);
    *complete = last > 0;
    return ok;
}

const JobMethods redis_job_methods = {
    add,          read_status, read_slot, end,     tidy,    list_ids,
    list_clients, claim_next,  renew,     release, deliver,
};

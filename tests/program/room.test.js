// A disk or a Redis that fills up, and the count of what is stored.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { test } from 'node:test';
import { STORES, attempts, putAssignment, staffOf, storeFor, submit, untilRefused } from './support/course.js';
import { canMakeDisk, onSmallDisk } from './support/disk.js';
import { until } from './support/harness.js';
import { bulkyObj, endless, flat } from './support/scenes.js';

const noSmallDisk = !canMakeDisk() && 'this user may not make a mount namespace';

async function smallServer(t, kind) {
  const store = await storeFor(t, kind, ['--maxmemory', '8mb']);
  const server = await store.serve([], { prefix: store.redis ? [] : onSmallDisk(store.dataDir, 8) });
  await putAssignment(server);
  return { ...store, server };
}

for (const kind of STORES) {
  const skip = kind === 'SQLite' && noSmallDisk;

  test(`${kind}: cached images give way to uploads, and uploads to grades`, { skip }, async (t) => {
    const { server } = await smallServer(t, kind);
    let cached = 0;
    for (let level = 0; level < 80; level++) {
      assert.equal((await server.post('/v1/render?format=pfm', flat(level, 100, 100))).status, 200);
      cached = Math.max(cached, await server.metric('candela_store_cache_bytes'));
    }
    assert.ok(cached > 2 << 20, `the cache reached ${cached} bytes`);
    assert.equal((await submit(server, 's001')).status, 200);

    const { taken, refusal } = await untilRefused((number) => server.post('/v1/assets', bulkyObj(number, 100000)));
    assert.match(`${refusal.status} ${refusal.json.detail}`, /^507 .*kept for grades/);
    assert.ok(taken.length >= 40, `${taken.length} were stored`);
    assert.ok((await server.metric('candela_store_cache_bytes')) < 200000);
    assert.equal((await server.get('/readyz')).status, 200);
    for (let number = 0; number < 20; number++) assert.equal((await submit(server, `t${number}`)).status, 200);
    assert.equal((await staffOf(server).delete('/v1/assets?client=127.0.0.1')).json.deleted, taken.length);
    assert.equal((await server.post('/v1/assets', bulkyObj(0, 100000))).status, 201);
  });

  test(`${kind}: a store with no room for a grade shows in /readyz`, { skip }, async (t) => {
    const { server, redis, dataDir } = await smallServer(t, kind);
    const filler = `/proc/${server.child.pid}/root${dataDir}/filler`;
    const fill = () => assert.throws(() => fs.writeFileSync(filler, Buffer.alloc(8 << 20)), { code: 'ENOSPC' });
    if (redis) redis.cli('CONFIG', 'SET', 'maxmemory', '1');
    let [stored, reply] = [-1];
    do {
      if (!redis) fill(); // each time, since the server frees what it can
      reply = await submit(server, `s${++stored}`);
    } while (reply.status === 200 && stored < 500);
    assert.equal(reply.status, 507);
    assert.match((await server.get('/readyz')).json.detail, /full/);
    assert.equal(await server.metric('candela_store_full'), 1);
    assert.equal((await server.post('/v1/render', flat(1))).status, 200);

    if (redis) redis.cli('CONFIG', 'SET', 'maxmemory', '0');
    else fs.rmSync(filler);
    assert.equal((await server.get('/readyz')).status, 200);
    assert.equal((await submit(server, 'last')).status, 200);
    assert.equal((await attempts(server)).length, stored + 1);
  });
}

test('Redis: tiny scenes and cancelled jobs are counted, and freed', async (t) => {
  const { redis, serve } = await storeFor(t, 'Redis', ['--appendonly', 'no']);
  const server = await serve(['--job-expiry', '1s', '--upload-expiry', '1s']);
  const SIZE_OF_KEYS = `local sum = 0
    for _, key in ipairs(redis.call('KEYS', '*')) do sum = sum + redis.call('MEMORY', 'USAGE', key, 'SAMPLES', 0) end
    return sum`;
  const held = () => Number(redis.cli('EVAL', SIZE_OF_KEYS, 0));
  const hundred = (action) => Promise.all(Array.from({ length: 100 }, (_, number) => action(number)));
  const SLACK = 2000; // for the few keys that every store has

  await hundred((number) => server.post('/v1/scenes', { name: `${number}` }));
  await hundred(async (seed) => {
    const { id } = (await server.post('/v1/jobs', endless(seed, { height: 4096 }))).json;
    await server.request('DELETE', `/v1/jobs/${id}`);
  });
  const counted = await server.metric('candela_store_bytes');
  assert.ok(counted > 0 && held() <= counted + SLACK, `${held()} bytes counted as ${counted}`);
  await until(async () => (await server.metric('candela_store_bytes')) === 0);
  assert.ok(held() <= SLACK, redis.cli('KEYS', '*'));
});

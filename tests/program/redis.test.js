// A Redis that is unfit, hangs or restarts.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { untilMetric } from './support/clients.js';
import { storeFor } from './support/course.js';
import { startServer, until } from './support/harness.js';
import { ball, endless } from './support/scenes.js';

test('a Redis before 7.0 is refused at the start', async (t) => {
  const info = '# Server\r\nredis_version:6.0.16\r\n';
  const old = net.createServer((socket) => {
    socket.on('error', () => {});
    socket.on('data', (command) => socket.write(command.includes('INFO') ? `$${info.length}\r\n${info}\r\n` : '+OK\r\n'));
  });
  await once(old.listen(0, '127.0.0.1'), 'listening');
  t.after(() => old.close());
  await assert.rejects(startServer(['--redis', `redis://127.0.0.1:${old.address().port}`]), /Redis 6\.0\.16.*7\.0 or later/);
});

test('a Redis that could evict grades is refused, and one that evicts only images is not', async (t) => {
  const { redis, serve } = await storeFor(t, 'Redis', ['--maxmemory-policy', 'allkeys-lru']);
  await assert.rejects(serve(), /allkeys-lru.*noeviction/);
  redis.cli('CONFIG', 'SET', 'maxmemory-policy', 'volatile-lru');
  assert.equal((await (await serve()).get('/readyz')).status, 200);
});

test('a render does not wait for a Redis that hangs', async (t) => {
  const { redis, serve } = await storeFor(t, 'Redis');
  // The server waits 5 s for a reply that it needs, so a render that waited would get 503.
  const server = await serve(['--request-timeout', '4s']);
  redis.child.kill('SIGSTOP');
  const replies = [];
  for (let width = 10; width < 15; width++) replies.push(await server.post('/v1/render', ball({ width })));
  redis.child.kill('SIGCONT');
  assert.deepEqual(replies.map(({ status }) => status), Array(5).fill(200));
  await until(async () => {
    await server.post('/v1/render', ball(), { headers: { 'cache-control': 'no-cache' } });
    return server.metric('candela_store_cache_bytes');
  }, 'the cache to be used again');
});

test("Redis's restarts do not count as deaths of a job's server", async (t) => {
  const { redis, serve } = await storeFor(t, 'Redis');
  const server = await serve(['--claim-timeout', '1s']);
  const { id } = (await server.post('/v1/jobs', endless(0, { height: 1 }))).json; // one run
  await until(() => server.metric('candela_render_memory_bytes'));
  const deliveries = () => redis.cli('XPENDING', `candela:runs:${id}`, 'nodes', '-', '+', 1).split('\n').at(-1);
  for (let restart = 0; restart < 4; restart++) {
    await redis.kill();
    await untilMetric(server, 'candela_store_up', 0);
    await sleep(1100); // until the claim has lapsed
    await redis.start();
    const pulse = redis.cli('GET', 'candela:pulse');
    await until(() => redis.cli('GET', 'candela:pulse') !== pulse);
  }
  await until(() => deliveries() === '1');
  assert.equal((await server.get(`/v1/jobs/${id}`)).json.state, 'running');
});

// How requests share the pool and each other's renders. Nothing here is timed: a render that
// never ends stands for a long one, so a broken promise is a hang.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { startRender, untilMetric } from './support/clients.js';
import { decodePng, serverFor } from './support/harness.js';
import { ball, endless, flat } from './support/scenes.js';

/** A server in which nothing else can render until `open` is called. */
async function gatedServer(t, args = []) {
  const hog = endless(0, { width: 2000, height: 2000 });
  const probe = await serverFor(t);
  const measuring = startRender(probe, hog);
  let bytes = 0;
  while (!bytes) bytes = await probe.metric('candela_render_memory_bytes');
  measuring.leave();

  const server = await serverFor(t, ['--max-render-memory', String(bytes), ...args]);
  const gate = startRender(server, hog);
  await untilMetric(server, 'candela_render_memory_bytes', bytes);
  return { server, open: gate.leave };
}

test('64 identical requests at once make one render, which outlives its first client', async (t) => {
  const { server, open } = await gatedServer(t);
  const first = startRender(server, ball());
  await untilMetric(server, 'candela_renders_running', 2);
  const others = Array.from({ length: 63 }, () => startRender(server, ball()));
  await untilMetric(server, 'candela_renders_followers', 63);
  first.leave();
  await untilMetric(
    server,
    'candela_requests_total{method="POST",route="/v1/render",status="499"}',
    1,
  );
  open();

  const replies = await Promise.all(others.map(({ reply }) => reply));
  assert.deepEqual([...new Set(replies.map(({ headers }) => headers.get('x-cache')))], ['shared']);
  assert.equal(new Set(replies.map(({ bytes }) => bytes.toString('hex'))).size, 1);
  assert.equal(decodePng(replies[0].bytes).width, 64);
  assert.equal(await server.metric('candela_renders_total'), 2);
});

test('past the bound of the queue, every client gets 429 and cached images still flow', async (t) => {
  const server = await serverFor(t, ['--max-queue', '3']);
  await server.post('/v1/render', flat(0));
  const waiting = [1, 2, 3].map((seed) => startRender(server, endless(seed)));
  await untilMetric(server, 'candela_queue_length', 3);

  const refused = await Promise.all(
    Array.from({ length: 100 }, (_, i) => server.post('/v1/render', flat(i + 1))),
  );
  for (const { status, headers, json } of refused) {
    assert.deepEqual([status, headers.get('retry-after')], [429, '1']);
    assert.match(json.detail, /--max-queue/);
  }
  assert.equal((await server.post('/v1/render', flat(0))).status, 200);
  assert.equal((await server.get('/readyz')).status, 200);
  for (const { leave } of waiting) leave();
  await untilMetric(server, 'candela_queue_length', 0);
  assert.equal((await server.post('/v1/render', flat(1))).status, 200);
});

test('on one thread, a preview overtakes pixels that never end', async (t) => {
  const server = await serverFor(t, ['--threads', '1']);
  await server.post('/v1/jobs', endless(0));
  const posters = [1, 2].map((seed) => startRender(server, endless(seed)));
  await untilMetric(server, 'candela_renders_running', 2);
  assert.equal((await server.post('/v1/render', ball())).status, 200);
  for (const { leave } of posters) leave();
  await untilMetric(server, 'candela_renders_stopped_total', 2);
});

test('a shared render stops when its last client leaves, and not before', async (t) => {
  const server = await serverFor(t);
  const [a, b] = [startRender(server, endless()), startRender(server, endless())];
  await untilMetric(server, 'candela_renders_followers', 1);
  a.leave();
  await untilMetric(
    server,
    'candela_requests_total{method="POST",route="/v1/render",status="499"}',
    1,
  );
  assert.equal(await server.metric('candela_renders_running'), 1);
  b.leave();
  await untilMetric(server, 'candela_queue_length', 0);
  assert.equal(await server.metric('candela_renders_stopped_total'), 1);
  assert.equal(await server.metric('candela_render_memory_bytes'), 0);
});

test('a deadline stops the render and advises a job', async (t) => {
  const server = await serverFor(t, ['--request-timeout', '200ms']);
  const { status, json } = await server.post('/v1/render', endless());
  assert.equal(status, 503);
  assert.match(json.detail, /0\.2 s \(--request-timeout\).*\/v1\/jobs/);
  await untilMetric(server, 'candela_queue_length', 0);
});

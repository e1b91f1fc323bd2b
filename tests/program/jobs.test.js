import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exchange, startRender, untilJob, untilMetric } from './support/clients.js';
import { renderPng, serverFor, until } from './support/harness.js';
import { ball, endless, flat } from './support/scenes.js';

const running = (job) => job.state === 'running';
const eventsOf = (text) =>
  [...text.matchAll(/^data: (.*)\n\n/gm)].map((match) => JSON.parse(match[1]));

test('a job gives the bytes that a render gives', async (t) => {
  const server = await serverFor(t);
  for (const [query, args] of [
    ['?width=300&samples=4', ['--width', '300', '--samples', '4']],
    ['?pass=normal&format=pfm', ['--pass', 'normal', '--format', 'pfm']],
    ['?set=/background=0.5&set=/render/max_depth=1', ['--set', '/background=0.5', '--set', '/render/max_depth=1']],
  ]) {
    const { status, headers, json } = await server.post(`/v1/jobs${query}`, ball());
    assert.deepEqual([status, headers.get('location')], [202, `/v1/jobs/${json.id}`]);
    assert.match(json.id, /^[0-9a-f]{32}$/);
    assert.deepEqual(await untilJob(server, json.id), { id: json.id, state: 'done', progress: 1 });
    assert.deepEqual(
      (await server.get(`/v1/jobs/${json.id}/image`)).bytes,
      await renderPng(ball(), args),
    );
    assert.equal((await server.request('DELETE', `/v1/jobs/${json.id}`)).json.state, 'done');
  }
});

test('cancelling a job frees the threads for the next, whose events run to its end', async (t) => {
  const server = await serverFor(t);
  const first = (await server.post('/v1/jobs', endless())).json.id;
  await untilJob(server, first, running);
  const second = (await server.post('/v1/jobs', ball({ height: 400 }))).json.id;
  assert.equal((await server.get(`/v1/jobs/${second}/image`)).status, 409);
  assert.match(
    await exchange(server, `HEAD /v1/jobs/${second}/events`),
    /^HTTP\/1.1 200 (.+\r\n)+\r\n$/,
  );
  const stream = await fetch(`${server.url}/v1/jobs/${second}/events`);
  assert.equal(stream.headers.get('content-type'), 'text/event-stream');

  assert.equal((await server.request('DELETE', `/v1/jobs/${first}`)).json.state, 'cancelled');
  const events = eventsOf(await stream.text());
  assert.deepEqual([events[0].state, events.at(-1).state], ['queued', 'done']);
  assert.ok(events.every((event, i) => i === 0 || event.progress >= events[i - 1].progress));
  assert.equal((await server.get(`/v1/jobs/${first}/image`)).status, 409);
  assert.deepEqual(
    eventsOf((await server.get(`/v1/jobs/${first}/events`)).text).map(({ state }) => state),
    ['cancelled'],
  );
  await untilMetric(server, 'candela_render_memory_bytes', 0);
});

test('requests that never end do not starve a job', async (t) => {
  const server = await serverFor(t, ['--threads', '1']);
  const requests = [1, 2, 3].map((seed) => startRender(server, endless(seed)));
  await untilMetric(server, 'candela_renders_running', 3);
  const { id } = (await server.post('/v1/jobs', flat(3))).json;
  assert.equal((await untilJob(server, id)).state, 'done');
  for (const { leave } of requests) leave();
});

test('a job that runs out of time fails with the reason', async (t) => {
  const server = await serverFor(t, ['--job-timeout', '200ms']);
  const { state, error } = await untilJob(
    server,
    (await server.post('/v1/jobs', endless())).json.id,
  );
  assert.equal(state, 'failed');
  assert.match(error.detail, /0\.2 s \(--job-timeout\)/);
});

test('unfinished jobs are bounded, and finished ones expire', async (t) => {
  const server = await serverFor(t, ['--max-jobs', '1', '--job-expiry', '100ms']);
  const { id } = (await server.post('/v1/jobs', endless())).json;
  const { status, json } = await server.post('/v1/jobs', flat(1));
  assert.equal(status, 429);
  assert.match(json.detail, /--max-jobs/);
  await server.request('DELETE', `/v1/jobs/${id}`);
  await until(async () => (await server.get(`/v1/jobs/${id}`)).status === 404);
  assert.equal((await server.post('/v1/jobs', flat(1))).status, 202);
});

test('jobs that arrive together cannot pass the limit', async (t) => {
  const server = await serverFor(t, ['--max-jobs', '2']);
  const objects = Array.from({ length: 20000 }, (_, x) => ({ type: 'sphere', center: [x, 50, 0] }));
  const slowToRead = JSON.stringify({ ...endless(), objects: [...endless().objects, ...objects] });
  const replies = await Promise.all(Array.from({ length: 8 }, () => server.post('/v1/jobs', slowToRead)));
  assert.deepEqual(replies.map(({ status }) => status).sort(), [202, 202, ...Array(6).fill(429)]);
});

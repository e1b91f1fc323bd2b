// One client takes all that it can of each limit, and the others are still served. Nothing here is
// timed: a render that never ends stands for a long one, so a broken promise is a hang.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { connect, head, startRender, untilJob, untilMetric } from './support/clients.js';
import {
  STORES,
  addressOf,
  courseFor,
  grades,
  putAssignment,
  staffOf,
  storeFor,
  studentOf,
  submit,
  untilRefused,
} from './support/course.js';
import { startBalancer } from './support/fleet.js';
import { encodePng, serverFor, until } from './support/harness.js';
import { ball, bulkyObj, endless, flat } from './support/scenes.js';

function assertPastShare(reply, flag) {
  assert.equal(reply.status, 429, reply.text);
  assert.ok(Number(reply.headers.get('retry-after')) >= 1);
  assert.match(reply.json.detail, new RegExp(flag));
}

async function assertCourseGoesOn(server) {
  assert.ok((await putAssignment(server)).status < 300);
  assert.equal((await submit(server, 's001')).json.score, 5);
  assert.match(await grades(server), /s001/);
  assert.equal((await studentOf(server, 200).post('/v1/render', ball())).status, 200);
}

const postJob = async (client, scene, query = '') =>
  (await client.post(`/v1/jobs${query}`, scene)).json.id;
const running = (job) => job.state === 'running';

test('a client alone may fill the queue, and others still get in', async (t) => {
  const server = await courseFor(t, 'SQLite', ['--max-queue', '32']);
  const greedy = studentOf(server, 1);
  const held = Array.from({ length: 32 }, (_, seed) => startRender(greedy, endless(seed)));
  await untilMetric(server, 'candela_queue_length', 32);
  assertPastShare(await greedy.post('/v1/render', flat(1)), '--max-queue');
  await assertCourseGoesOn(server);
  assert.equal(await server.metric('candela_queue_length'), 32, 'the margin was enough');
  for (const { leave } of held) leave();
});

test('two clients who both want the whole queue end with about half each', async (t) => {
  const server = await courseFor(t, 'SQLite', ['--max-queue', '8']);
  const flood = (number) =>
    Array.from({ length: 8 }, (_, i) => {
      const render = startRender(studentOf(server, number), endless(8 * number + i));
      render.reply.then((reply) => (render.refusal = reply));
      return render;
    });
  const first = flood(1);
  await untilMetric(server, 'candela_queue_length', 8);
  const second = flood(2);
  const refusals = (renders) => renders.map(({ refusal }) => refusal).filter(Boolean);
  await until(() => refusals([...first, ...second]).length === 8);
  assert.deepEqual([refusals(first).length, refusals(second).length], [4, 4]);
  for (const refusal of refusals([...first, ...second])) assertPastShare(refusal, '--max-queue');
  await assertCourseGoesOn(server);
  for (const { leave } of [...first, ...second]) leave();
});

test('staff get in when the queue is full of clients who hold one place each', async (t) => {
  const server = await courseFor(t, 'SQLite', ['--max-queue', '4']);
  const held = [1, 2, 3, 4].map((number) => startRender(studentOf(server, number), endless(number)));
  await untilMetric(server, 'candela_queue_length', 4);
  assert.equal((await putAssignment(server)).status, 201);
  assertPastShare(await Promise.race(held.map(({ reply }) => reply)), '--max-queue');
  for (const { leave } of held) leave();
});

test('a render that holds all the memory gives way to one within its share', async (t) => {
  const server = await courseFor(t, 'SQLite', ['--max-render-memory', '64M', '--disk-cache', '0']);
  const hog = studentOf(server, 1).post(
    '/v1/render?format=pfm',
    endless(0, { width: 1500, height: 1500 }),
  );
  await until(async () => (await server.metric('candela_render_memory_bytes')) > 48 << 20);
  await assertCourseGoesOn(server);
  const noise = encodePng(200, 200, (x, y) => [(x * x * y) % 251, (x * y * y) % 241, 0]);
  for (const file of [bulkyObj(0, 100000), noise])
    assert.equal((await studentOf(server, 2).post('/v1/assets', file)).status, 201);
  const poster = await studentOf(server, 2).post('/v1/render?format=pfm', flat(1, 1000, 1000));
  assert.equal(poster.status, 200);
  assertPastShare(await hog, '--max-render-memory');
});

test("a job takes its frame's memory only to join it, after a restart too", async (t) => {
  const store = await storeFor(t, 'SQLite');
  let id;
  for (let start = 0; start < 2; start++) {
    const server = await store.serve();
    id ??= await postJob(studentOf(server, 1), endless(0, { width: 8000, height: 7000 }), '?format=pfm');
    const held = await until(() => server.metric('candela_render_memory_bytes'));
    assert.ok(held < 8000 * 7000 * 12 / 8, `${held} bytes`);
    await assertCourseGoesOn(server);
    assert.equal((await server.get(`/v1/jobs/${id}`)).json.state, 'running');
    await server.stop();
  }
});

test('a job that has to give up its memory goes on afterwards', async (t) => {
  const server = await courseFor(t, 'SQLite', ['--max-render-memory', '64M', '--disk-cache', '0']);
  const wide = endless(0, { width: 16000, height: 64 }); // so few runs that all are held at once
  const id = await postJob(studentOf(server, 1), wide, '?format=pfm');
  const held = await until(() => server.metric('candela_render_memory_bytes'));
  const large = await staffOf(server).post('/v1/render?format=pfm', flat(1, 1600, 1600));
  assert.ok(held + 2 * large.bytes.length > 68 << 20, 'the two could not run together');
  await untilMetric(server, 'candela_render_memory_bytes', held);
  assert.equal((await server.get(`/v1/jobs/${id}`)).json.state, 'running');
});

test('downloads that nobody reads make way for staff', async (t) => {
  const server = await courseFor(t, 'SQLite', ['--max-transfer-memory', '40M', '--disk-cache', '0']);
  const readers = [];
  for (const level of [1, 2]) {
    const { headers, bytes } = await server.post('/v1/render?format=pfm', flat(level, 1700, 1000));
    readers.push((await connect(server)).pause());
    readers.at(-1).write(head(`GET ${headers.get('content-location')}`, { 'X-Forwarded-For': addressOf(1) }));
    await untilMetric(server, 'candela_transfer_bytes', level * bytes.length);
  }
  const upload = bulkyObj(0, 6 << 20);
  assertPastShare(await studentOf(server, 1).post('/v1/assets', upload), '--max-transfer-memory');
  assert.equal((await staffOf(server).post('/v1/assets', upload)).status, 201);
  await until(async () => (await server.metric('candela_transfer_bytes')) < 30 << 20);
  for (const reader of readers) reader.destroy();
});

test('a reply that makes no progress is cut, behind nginx too', async (t) => {
  const server = await serverFor(t, ['--header-timeout', '300ms', '--disk-cache', '0']);
  const balancer = await startBalancer([server]);
  t.after(() => balancer.stop());
  const { headers, bytes } = await server.post('/v1/render?format=pfm', flat(1, 2000, 1000));
  for (const [id, front] of Object.entries({ direct: server, balanced: balancer })) {
    const reader = (await connect(front)).pause();
    reader.write(head(`GET ${headers.get('content-location')}`, { 'X-Request-Id': id, Connection: 'close' }));
    await until(() => server.log.includes(` ${id}\n`));
    assert.equal(await server.metric('candela_transfer_bytes'), 0);
    assert.ok((await reader.resume().ended).length < bytes.length, id);
  }
});

for (const kind of STORES) {
  test(`${kind}: clients' jobs take turns, and one client cannot use up the places`, async (t) => {
    const server = await courseFor(t, kind, ['--max-jobs', '4']);
    const greedy = studentOf(server, 1);
    const { taken, refusal } = await untilRefused((seed) => greedy.post('/v1/jobs', endless(seed)));
    assert.equal(taken.length, 4);
    assertPastShare(refusal, '--max-jobs');
    await untilJob(server, taken[0].json.id, running);
    for (const client of [staffOf(server), studentOf(server, 2)])
      assert.equal((await untilJob(server, await postJob(client, ball()))).state, 'done');
  });

  test(`${kind}: uploads fill the store, and others still have room`, async (t) => {
    const server = await courseFor(t, kind, ['--max-stored-bytes', '2M']);
    const upload = (client, number) => client.post('/v1/assets', bulkyObj(number, 100000));
    const greedy = studentOf(server, 1);
    const { taken, refusal } = await untilRefused((number) => upload(greedy, number));
    assert.ok(taken.length >= 18, 'a client alone may have all');
    assert.equal(refusal.status, 507);
    assert.deepEqual((await server.get('/readyz')).json, { status: 'ready', storage: 'full' });
    assert.equal((await upload(studentOf(server, 2), 100)).status, 201);
    assertPastShare(await upload(greedy, 101), '--max-stored-bytes');
    for (let number = 0; number < 8; number++)
      assert.equal((await upload(staffOf(server), 200 + number)).status, 201);
    await assertCourseGoesOn(server);

    const { json } = await staffOf(server).delete(`/v1/assets?client=${addressOf(1)}`);
    assert.deepEqual(json, { deleted: taken.length, kept: 0 });
    assert.equal((await upload(greedy, 101)).status, 201);
    assert.equal((await server.get('/readyz')).json.storage, 'ok');
  });
}

test('a client is its address, which only a trusted proxy can give', async (t) => {
  async function clientOf(server, headers) {
    const id = (await server.post('/v1/jobs', flat(1), { headers })).json.id;
    return (await staffOf(server).get('/v1/jobs')).json.jobs.find((job) => job.id === id).client;
  }
  const direct = await serverFor(t);
  assert.equal(await clientOf(direct, { 'x-forwarded-for': '192.0.2.1' }), '127.0.0.1');

  const proxied = await serverFor(t, ['--trusted-proxy', '127.0.0.1,198.51.100.0/25']);
  for (const [hops, client] of [
    ['192.0.2.1', '192.0.2.1'],
    ['192.0.2.1:50000', '192.0.2.1'],
    ['192.0.2.66, 192.0.2.1', '192.0.2.1'],
    ['192.0.2.66, 192.0.2.1, 198.51.100.127', '192.0.2.1'],
    ['192.0.2.1, 198.51.100.128', '198.51.100.128'],
    ['[2001:db8::1:2]:50000', '2001:db8::/64'],
    ['staff', '127.0.0.1'],
  ])
    assert.equal(await clientOf(proxied, { 'x-forwarded-for': hops }), client, hops);

  const guarded = await serverFor(t, [], { env: { CANDELA_API_TOKEN: 'class' } });
  assert.equal(await clientOf(guarded, { authorization: 'Bearer class' }), 'api@127.0.0.1');
  await assert.rejects(serverFor(t, ['--trusted-proxy', 'nginx']), /expected an address/);
});

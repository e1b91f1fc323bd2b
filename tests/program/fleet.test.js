// Several nodes on one real Redis, behind the nginx configuration that ships.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { exchange, jobInMidRun, untilJob, untilMetric } from './support/clients.js';
import { BEHIND_PROXY, grades, putAssignment, submit } from './support/course.js';
import { startBalancer, startRedis } from './support/fleet.js';
import { renderPng, run, startServer, until } from './support/harness.js';
import { ball, endless, flat, squareObj } from './support/scenes.js';

async function fleetFor(t, count, args = []) {
  const redis = await startRedis();
  const nodes = [];
  const addNode = async () => {
    nodes.push(
      await startServer(['--redis', redis.url, '--threads', '1', '--claim-timeout', '2s', ...args]),
    );
    return nodes.at(-1);
  };
  while (nodes.length < count) await addNode();
  const front = await startBalancer(nodes);
  t.after(() =>
    Promise.all([front.stop(), ...nodes.map((node) => node.stop())]).finally(redis.kill),
  );
  return { redis, nodes, front, addNode };
}

const working = (node) => until(() => node.metric('candela_render_memory_bytes'));

test('what one node is given, another has', async (t) => {
  const {
    nodes: [a, b],
    front,
  } = await fleetFor(t, 2);
  const { src } = (await a.post('/v1/assets', squareObj(2))).json;
  const { id } = (await a.post('/v1/scenes', { ...ball(), objects: [{ type: 'mesh', src }] })).json;
  const first = await b.get(`/v1/scenes/${id}.png`);
  assert.deepEqual([first.status, first.headers.get('x-cache')], [200, 'miss']);
  assert.deepEqual((await a.get(first.headers.get('content-location'))).bytes, first.bytes);
  assert.equal(await a.metric('candela_renders_total'), 0);

  await putAssignment(a);
  assert.equal((await submit(b, 's001')).json.score, 5);
  assert.match(await grades(front), /s001/);
  assert.equal(
    (await front.post('/v1/render', flat(1), { headers: { origin: front.url } })).status,
    200,
  );
  assert.match(
    (await front.post('/v1/render', ' '.repeat(17 << 20))).json.detail,
    /--max-scene-bytes/,
  );
});

test('one job uses every node, its events pass nginx, and any node can cancel it', async (t) => {
  const { nodes, front } = await fleetFor(t, 2);
  const { id } = (await nodes[0].post('/v1/jobs', endless())).json;
  await Promise.all(nodes.map(working));
  const reader = (await fetch(`${front.url}/v1/jobs/${id}/events`)).body.getReader();
  assert.match(Buffer.from((await reader.read()).value).toString(), /"running"/);
  await reader.cancel();
  await nodes[1].request('DELETE', `/v1/jobs/${id}`);
  await Promise.all(nodes.map((node) => untilMetric(node, 'candela_render_memory_bytes', 0)));
});

test('kill -9 of a node and of Redis in mid-job loses no job and no grade', async (t) => {
  const { redis, nodes, front } = await fleetFor(t, 2);
  await putAssignment(front);
  assert.equal((await submit(front, 's001')).status, 200);
  const { id, scene } = await jobInMidRun(front);
  await nodes[0].kill();
  await redis.kill();
  await redis.start();
  assert.equal((await untilJob(front, id)).state, 'done');
  assert.deepEqual((await front.get(`/v1/jobs/${id}/image`)).bytes, await renderPng(scene));
  assert.equal((await submit(front, 's002')).status, 200);
  assert.match(await grades(front), /s001.*s002/s);
});

test('work that keeps killing nodes fails its job with a reason', async (t) => {
  const { nodes, addNode } = await fleetFor(t, 1, ['--claim-timeout', '1s']);
  const { id } = (await nodes[0].post('/v1/jobs', endless(0, { height: 1 }))).json;
  await untilJob(nodes[0], id, (job) => job.state === 'running');
  for (let death = 0; death < 3; death++) {
    await working(nodes.at(-1));
    await nodes.at(-1).kill();
    await addNode();
  }
  const { state, error } = await untilJob(nodes.at(-1), id);
  assert.equal(state, 'failed');
  assert.match(error.detail, /each time its server died/);
});

test('while Redis is away renders work, the rest is 503, and nodes come back by themselves', async (t) => {
  const { redis, nodes, addNode } = await fleetFor(t, 1);
  const { id } = (await nodes[0].post('/v1/scenes', flat(4))).json;
  await redis.kill();
  await addNode();
  for (const node of nodes) {
    assert.equal((await node.post('/v1/render', ball())).status, 200);
    assert.equal((await node.get('/healthz')).status, 200);
    for (const reply of [
      await node.get('/readyz'),
      await node.get(`/v1/images/${'0'.repeat(64)}.png`),
      await node.get(`/v1/scenes/${id}`),
      await node.post('/v1/jobs', flat(4)),
    ]) {
      assert.equal(reply.status, 503);
      assert.match(reply.json.detail, /Redis/);
    }
  }
  await redis.start();
  for (const node of nodes) {
    assert.equal((await node.get('/readyz')).status, 200);
    assert.deepEqual((await node.get(`/v1/scenes/${id}`)).json, flat(4));
    assert.doesNotMatch(node.log, /secret/);
  }
});

test('a wrong password stops the start', async (t) => {
  const redis = await startRedis();
  t.after(redis.kill);
  await assert.rejects(startServer(['--redis', redis.url.replace('secret', 'guess')]), /WRONGPASS/);
});

test('copy-store moves a data folder into Redis', async (t) => {
  const local = await startServer();
  const { id } = (await local.post('/v1/scenes', ball())).json;
  const job = await untilJob(local, (await local.post('/v1/jobs', ball())).json.id);
  await putAssignment(local);
  await submit(local, 's001');
  const before = await grades(local);
  await local.stop();

  const { redis, front } = await fleetFor(t, 1);
  const copy = (folder) => run(['copy-store', '--data-dir', folder, '--redis', redis.url]);
  assert.match((await copy(local.dataDir)).stdout, /^copied 4 records/);
  assert.match((await copy(local.dataDir)).stdout, /^copied 0 records/);
  assert.equal((await copy(`${local.dataDir}/absent`)).status, 2);
  assert.equal(await grades(front), before);
  assert.deepEqual(
    (await front.get(`/v1/jobs/${job.id}/image`)).bytes,
    (await front.get(`/v1/scenes/${id}.png`)).bytes,
  );
});

test('metrics do not wait for a Redis that is known to hang', async (t) => {
  const { redis, nodes } = await fleetFor(t, 1);
  redis.child.kill('SIGSTOP');
  assert.equal((await nodes[0].get('/readyz')).status, 503);
  // A request that waited for Redis would get its answer once it goes on, and report it as up.
  const waking = setTimeout(() => redis.child.kill('SIGCONT'), 4000);
  const { text } = await nodes[0].get('/metrics');
  clearTimeout(waking);
  redis.child.kill('SIGCONT');
  assert.match(text, /^candela_store_up 0$/m);
  await untilMetric(nodes[0], 'candela_store_up', 1);
});

test("behind nginx, the log has the client's address and its own request id", async (t) => {
  const { nodes, front } = await fleetFor(t, 1, BEHIND_PROXY);
  const headers = { 'X-Request-Id': 'mine-1', 'X-Forwarded-For': '192.0.2.9' };
  const reply = await exchange({ ...front, from: '127.0.0.2' }, 'GET /v1/profiles', headers);
  assert.match(reply, /^X-Request-Id: mine-1\r$/m);
  const [line] = await until(() => /^.* mine-1$/m.exec(nodes[0].log));
  assert.match(line, / 127\.0\.0\.2 GET \/v1\/profiles 200 /);
});

// Two nodes against one on a long job, how soon a dead node's work is taken over, and what each
// kind of request costs Redis.
// Usage: node bench/fleet.js
import assert from 'node:assert/strict';
import { startRedis } from '../tests/program/support/fleet.js';
import { startServer, until } from '../tests/program/support/harness.js';
import { endless } from '../tests/program/support/scenes.js';
import { example, percentile, processorSeconds, report, timed, wrk } from './support/load.js';

const JOB_SECONDS = 6;
const grid = JSON.parse(example('phong-grid'));
const redis = await startRedis();
const startNode = (args = []) => startServer(['--redis', redis.url, '--threads', '1', ...args]);

async function runJob(node, samples) {
  const { id } = (await node.post(`/v1/jobs?width=1920&height=1080&samples=${samples}`, grid)).json;
  assert.match((await node.get(`/v1/jobs/${id}/events`)).text, /"done"/);
  return (await node.get(`/v1/jobs/${id}/image`)).headers.get('etag');
}

/** Redis's processor microseconds for each of the requests that `action` counts. */
async function costToRedis(action) {
  const before = processorSeconds(redis.child.pid);
  const requests = await action();
  return (1e6 * (processorSeconds(redis.child.pid) - before)) / requests;
}

async function measureScaling(first) {
  const samples = Math.ceil((16 * 1000 * JOB_SECONDS) / (await timed(() => runJob(first, 16))));
  const [alone, together, shares, tags] = [[], [], [], new Set()];
  for (let round = 0; round < 3; round++) {
    alone.push(await timed(async () => tags.add(await runJob(first, samples))));
    const second = await startNode();
    const before = processorSeconds(first.child.pid);
    together.push(await timed(async () => tags.add(await runJob(first, samples))));
    const helped = processorSeconds(second.child.pid);
    shares.push(helped / (helped + processorSeconds(first.child.pid) - before));
    await second.stop();
  }
  assert.equal(tags.size, 1);
  const [one, two] = [alone, together].map((times) => percentile(times, 0.5) / 1000);
  report(
    'two one-thread nodes against one',
    `${two.toFixed(2)} s against ${one.toFixed(2)} s, ${(one / two).toFixed(2)}×`,
    one / two >= 1.7,
    'at least 1.7×',
  );
  report(
    "  the second node's share of the processor time",
    `${(100 * percentile(shares, 0.5)).toFixed(0)}%`,
  );
}

async function measureRedis(node) {
  const unique = JSON.stringify({ ...grid, render: { seed: '@' } }).replace('"@"', 'COUNTER');
  const render = '/v1/render?width=640&height=480&samples=1';
  const { bytes, headers } = await node.post(render, grid);
  const { id } = (await node.post('/v1/jobs?width=8', grid)).json;
  const size = `${(bytes.length / 1000).toFixed(0)} kB`;
  const load = (route, body) => async () =>
    (await wrk(node, route, { body, connections: 8 })).requests;
  const jobs = async () => {
    for (let i = 0; i < 10; i++) await runJob(node, 1);
    return 10;
  };
  for (const [name, action] of [
    [`an image of ${size} that a node lacks`, load(headers.get('content-location'))],
    [`a new image of ${size}`, load(render, unique)],
    ["a job's state", load(`/v1/jobs/${id}`)],
    ['a whole 1920×1080 job', jobs],
  ]) {
    report(`Redis: ${name}`, `${(await costToRedis(action)).toFixed(0)} µs of processor`);
  }
}

async function measureTakeover(doomed) {
  await doomed.post('/v1/jobs', endless(0, { height: 1 }));
  await until(() => doomed.metric('candela_render_memory_bytes'));
  const heir = await startNode();
  await doomed.kill();
  const seconds =
    (await timed(() => until(() => heir.metric('candela_render_memory_bytes')))) / 1000;
  report("taking over a dead node's work", `${seconds.toFixed(1)} s`, seconds < 15, 'within 15 s');
  await heir.stop();
}

const node = await startNode(['--memory-cache', '0']);
await measureScaling(node);
await measureRedis(node);
await measureTakeover(node);
await redis.kill();

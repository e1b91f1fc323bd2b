// Mixed use of one server on loopback: it must not crash, give an unexplained 5xx, or grow.
// Usage: node bench/soak.js [SECONDS] [--redis]
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  connect,
  head,
  startRender,
  untilJob,
  untilMetric,
} from '../tests/program/support/clients.js';
import { startRedis } from '../tests/program/support/fleet.js';
import { encodePng, formOf, staff, startServer, until } from '../tests/program/support/harness.js';
import { ball, endless, squareObj } from '../tests/program/support/scenes.js';
import { percentile, report } from './support/load.js';

const seconds = Number(process.argv[2] ?? 600);
const CLIENTS = 8;
const redis = process.argv.includes('--redis') ? await startRedis() : null;
// Small caches fill early, so that whatever grows after that is a leak.
const bounds = [
  '--memory-cache',
  '4M',
  '--asset-cache',
  '4M',
  '--disk-cache',
  '16M',
  '--job-expiry',
  '2m',
];
const server = await startServer([
  ...bounds,
  '--log-format',
  'quiet',
  ...(redis ? ['--redis', redis.url] : []),
]);
const countDescriptors = () => fs.readdirSync(`/proc/${server.child.pid}/fd`).length;
const descriptorsAtStart = countDescriptors();

let state = 1;
const random = (below) => (state = (state * 48271) % 2147483647) % below;
const anyOf = (items) => items[random(items.length)];
const someScene = (kinds = 2000) => ({
  ...ball({ width: 80 + random(240), height: 120 }),
  ambient: random(kinds) / kinds,
});

function expect(reply, ...statuses) {
  assert.ok(statuses.includes(reply.status), `${reply.status}: ${reply.text.slice(0, 300)}`);
  return reply;
}

function damage(original) {
  const bytes = Buffer.from(original);
  for (let i = random(3); i >= 0; i--) bytes[random(bytes.length)] = random(256);
  return random(3) ? bytes : bytes.subarray(0, random(bytes.length));
}

const picture = () => encodePng(64, 48, (x, y) => [x * 4, y * 5, random(2)]);
const assignment = { title: 'Ball', tests: [{ name: 'ball', scene: ball(), points: 1 }] };
expect(await server.request('PUT', '/v1/assignments/soak', assignment, { headers: staff }), 201);
const rightAnswer = (await server.post('/v1/render', ball())).bytes;

const actions = {
  async render() {
    const { headers } = expect(
      await server.post(`/v1/render?format=${anyOf(['png', 'png', 'pfm'])}`, someScene()),
      200,
    );
    expect(await server.get(headers.get('content-location')), 200, 404);
  },
  async share() {
    const scene = someScene();
    const replies = await Promise.all([1, 2, 3].map(() => server.post('/v1/render', scene)));
    assert.equal(new Set(replies.map((reply) => expect(reply, 200).headers.get('etag'))).size, 1);
  },
  async inspect() {
    expect(await server.post('/v1/validate', someScene()), 200);
    expect(
      await server.post('/v1/explain', { scene: someScene(), pixel: [random(80), random(120)] }),
      200,
    );
    expect(
      await server.get(anyOf(['/', '/metrics', '/readyz', '/v1/examples', '/v1/schema'])),
      200,
    );
  },
  async job() {
    const { id } = expect(await server.post('/v1/jobs', someScene()), 202).json;
    if (random(2)) await server.get(`/v1/jobs/${id}/events`);
    assert.equal((await untilJob(server, id)).state, 'done');
    expect(await server.get(`/v1/jobs/${id}/image`), 200);
  },
  async cancel() {
    const { id } = expect(await server.post('/v1/jobs', endless()), 202).json;
    const watcher = await connect(server, head(`GET /v1/jobs/${id}/events`));
    await sleep(random(30));
    watcher.destroy();
    expect(await server.request('DELETE', `/v1/jobs/${id}`), 200);
  },
  async upload() {
    const { src } = expect(await server.post('/v1/assets', squareObj(1 + random(100))), 201).json;
    const texture = expect(await server.post('/v1/assets', picture()), 201).json.src;
    const objects = [
      { type: 'mesh', src },
      { type: 'sphere', material: { color: { type: 'image', src: texture } } },
    ];
    const { id } = expect(await server.post('/v1/scenes', { ...someScene(), objects }), 201).json;
    expect(await server.get(`/v1/scenes/${id}.png`), 200);
  },
  async grade() {
    const form = formOf({
      ball: anyOf([rightAnswer, picture(), damage(rightAnswer)]),
      student: `s${random(300)}`,
    });
    expect(await server.post('/v1/assignments/soak/submissions', form, { headers: staff }), 200);
    if (random(50) === 0)
      expect(await server.get('/v1/assignments/soak/grades.csv', { headers: staff }), 200);
  },
  async compare() {
    const scene = JSON.stringify({ ...ball(), ambient: random(50) / 50 });
    expect(
      await server.post(
        `/v1/compare${anyOf(['', '?format=png'])}`,
        formOf({ image: rightAnswer, scene }),
      ),
      200,
    );
  },
  async leave() {
    const render = startRender(server, endless(random(3)));
    const halfway = await connect(
      server,
      `${head('POST /v1/assets', { 'Content-Length': 99999 })}v 0`,
    );
    await sleep(random(30));
    halfway.resetAndDestroy();
    render.leave();
    await render.reply;
  },
  async garble() {
    const route = anyOf([
      '/v1/render?width=32&height=32',
      '/v1/assets',
      '/v1/explain',
      '/v1/convert',
      '/v1/compare',
    ]);
    const body = damage(anyOf([JSON.stringify(ball()), squareObj(3), rightAnswer]));
    expect(await server.post(route, body), 200, 201, 400, 413, 422);
    const socket = await connect(
      server,
      damage(head('GET /v1/schema', { 'If-None-Match': '"x"' })),
    );
    await socket.end().ended;
  },
};

/** Connections whose client's end is open. How many fetch keeps depends on the pace of the run. */
function clientConnections() {
  const port = server.port.toString(16).toUpperCase().padStart(4, '0');
  const established = new RegExp(`^ *\\d+: \\w+:\\w+ 0100007F:${port} 01 `, 'gm');
  return fs.readFileSync('/proc/net/tcp', 'utf8').match(established)?.length ?? 0;
}

function sample() {
  const status = fs.readFileSync(`/proc/${server.child.pid}/status`, 'utf8');
  const field = (name) => Number(new RegExp(`${name}:\\s+(\\d+)`).exec(status)[1]);
  return {
    'memory (MB)': field('RssAnon') / 1000,
    "descriptors less clients'": countDescriptors() - clientConnections(),
    threads: field('Threads'),
  };
}

const [samples, failures] = [[], []];
let count = 0;
const sampler = setInterval(() => samples.push(sample()), 250);
const end = Date.now() + 1000 * seconds;
await Promise.all(
  Array.from({ length: CLIENTS }, async () => {
    for (; Date.now() < end && failures.length < 20; count++) {
      const [name, action] = anyOf(Object.entries(actions));
      await action().catch((error) =>
        failures.push(`${name}: ${error.message} ${error.cause ?? ''}`),
      );
    }
  }),
);
clearInterval(sampler);

for (const gauge of ['queue_length', 'transfer_bytes', 'render_memory_bytes', 'jobs_unfinished']) {
  await untilMetric(server, `candela_${gauge}`, 0);
}
const serverErrors = (await server.get('/metrics')).text.match(/^.*status="5\d\d".*$/gm) ?? [];
for (const line of [...failures, ...serverErrors]) console.log(line);
report(
  `${count} actions in ${seconds} s`,
  `${failures.length} failed, ${serverErrors.length} kinds of 5xx`,
  failures.length + serverErrors.length === 0,
  'none',
);
for (const [name, slack] of [
  ['memory (MB)', 4],
  ["descriptors less clients'", 2],
  ['threads', 8],
]) {
  const quarter = (index) =>
    percentile(
      samples
        .slice((index * samples.length) / 4, ((index + 1) * samples.length) / 4)
        .map((at) => at[name]),
      0.5,
    );
  const medians = [0, 1, 2, 3].map(quarter);
  report(
    `${name}, median of each quarter`,
    medians.map((value) => value.toFixed(0)).join(', '),
    medians[3] <= 1.1 * medians[1] + slack,
    'flat',
  );
}
await until(() => clientConnections() === 0, 'the idle connections to be closed');
await sleep(1000);
const descriptorsAtEnd = countDescriptors();
report(
  'descriptors at rest, before and after',
  `${descriptorsAtStart}, ${descriptorsAtEnd}`,
  redis || descriptorsAtEnd <= descriptorsAtStart,
  redis ? '' : 'no more',
);
await server.stop();
await redis?.kill();

// Ten greedy clients at once, on each kind of store. Staff must be served, a student's preview must
// stay quick, and memory must stay within the plan.
// Usage: node bench/crowd.js [SECONDS] [OTHER_BUILD]
// The preview is compared with one beside a single poster, on OTHER_BUILD if that is given.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { startRender, untilMetric } from '../tests/program/support/clients.js';
import { staffOf } from '../tests/program/support/course.js';
import { canMakeDisk, onSmallDisk } from '../tests/program/support/disk.js';
import { startRedis } from '../tests/program/support/fleet.js';
import { formOf, peakMemory, renderPng, startServer, tempFolder, until } from '../tests/program/support/harness.js';
import { ball, bulkyObj } from '../tests/program/support/scenes.js';
import { Caller } from './support/callers.js';
import { median, percentile, report, timed } from './support/load.js';
import { poster, preview } from './support/previews.js';

const [seconds, otherBuild] = [Number(process.argv[2] ?? 40), process.argv[3]];
const MOST_SLOWDOWN = 3;
const DISK_MEBIBYTES = 192; // and Redis's maxmemory; the cache may want ten times as much
// Low enough that the clients reach each of them within seconds.
const LIMITS = Object.entries({
  'max-render-memory': '512M',
  'max-transfer-memory': '128M',
  'memory-cache': '64M',
  'asset-cache': '32M',
  'max-stored-bytes': '64M',
  'max-jobs': '64',
}).flatMap(([flag, value]) => [`--${flag}`, value]);

/** Calls `act` with 0, 1, 2… for `length` seconds. */
async function repeat(length, act) {
  for (let n = 0, end = Date.now() + 1000 * length; Date.now() < end; n++) await act(n);
}

/** The time of each preview, in milliseconds. One that is refused takes for ever. */
async function timePreviews(server, length) {
  const [student, times] = [new Caller(server.url, 2), []];
  await repeat(length, async (n) => {
    await sleep(50 + (n % 10));
    times.push(await timed(() => preview(student)).catch(() => Infinity));
  });
  return times;
}

/** Another student uploads a mesh, saves a scene of it and renders that. Gives what went wrong. */
async function workAsStudent(server) {
  const [student, failures] = [new Caller(server.url, 3), []];
  async function send(method, path, body) {
    const { status, json } = await student.request(method, path, body);
    if (status >= 300) failures.push(`a student's ${method} ${path}: ${status} ${json.detail}`);
    return json;
  }
  await repeat(seconds, async (n) => {
    const { src } = await send('POST', '/v1/assets', bulkyObj(n, 1e5));
    const { id } = await send('POST', '/v1/scenes', { ...ball(), objects: [{ type: 'mesh', src }] });
    await send('GET', `/v1/scenes/${id}.png`);
    await sleep(3000);
  });
  return failures;
}

async function timeBesidePoster() {
  const server = await startServer([], { binary: otherBuild });
  const { leave } = startRender(server, poster(0));
  await untilMetric(server, 'candela_renders_running', 1);
  const times = await timePreviews(server, 4);
  leave();
  await server.stop();
  return times;
}

/** Uploads, publishes, grades and runs a job, over and over. Nothing is tried twice. */
async function workAsStaff(server) {
  const [staff, route, times, failures] = [staffOf(server), '/v1/assignments/hw', [], []];
  const image = await renderPng(ball({ width: 640, height: 480 }));
  async function send(method, path, body) {
    let reply;
    times.push(await timed(async () => (reply = await staff.request(method, path, body))));
    if (reply.status >= 300) throw new Error(`${method} ${path}: ${reply.status} ${reply.json?.detail}`);
    return reply.json;
  }
  const tasks = [
    async (n) => {
      const scene = { ...ball({ width: 640, height: 480 }), render: { seed: n } };
      await send('PUT', route, { tests: [{ name: 'ball', scene }] });
      for (let i = 0; i < 3; i++) {
        const { score } = await send('POST', `${route}/submissions`, formOf({ student: `s${i}`, ball: image }));
        if (score !== 1) throw new Error(`a right image scored ${score}`);
      }
      await send('GET', `${route}/grades.csv`);
    },
    async (n) => {
      const { src } = await send('POST', '/v1/assets', bulkyObj(-n, 1e6));
      await send('POST', '/v1/render', { ...ball(), objects: [{ type: 'mesh', src }] });
      await send('DELETE', `/v1/assets/${src}`);
    },
    async () => {
      await send('GET', '/v1/jobs');
      const { id } = await send('POST', '/v1/jobs', ball());
      await send('GET', `/v1/jobs/${id}/events`);
      await send('GET', `/v1/jobs/${id}/image`);
    },
  ];
  await repeat(seconds, async (n) => {
    await tasks[n % tasks.length](n).catch((error) => failures.push(error.message));
    await sleep(200);
  });
  return { times, failures };
}

async function runCrowd(redis) {
  const dataDir = tempFolder();
  const prefix = !redis && canMakeDisk() ? onSmallDisk(dataDir, DISK_MEBIBYTES) : [];
  const server = await startServer([...LIMITS, ...(redis ? ['--redis', redis.url] : [])], { dataDir, prefix });
  const greedy = fork(new URL('support/greedy.js', import.meta.url), [server.url]);
  await until(() => server.metric('candela_jobs_unfinished'));
  const [previews, staff, refusals] = await Promise.all([
    timePreviews(server, seconds),
    workAsStaff(server),
    workAsStudent(server),
  ]);
  greedy.send('tallies');
  const [tallies] = await once(greedy, 'message');
  const [peak, plan] = [peakMemory(server) / 2 ** 20, Number(/plan for (\d+)M/.exec(server.log)[1])];
  greedy.kill();
  await once(greedy, 'exit');
  await server.stop();
  await redis?.kill();
  return { previews, staff, refusals, tallies, peak, plan };
}

const describe = (times) =>
  `median ${median(times).toFixed(1)} ms, p95 ${percentile(times, 0.95).toFixed(0)} ms, ` +
  `worst of ${times.length} ${Math.max(...times).toFixed(0)} ms`;

for (const kind of ['SQLite', 'Redis']) {
  const before = await timeBesidePoster();
  const redis = kind === 'Redis' ? await startRedis(['--maxmemory', `${DISK_MEBIBYTES}mb`]) : null;
  const { previews, staff, refusals, tallies, peak, plan } = await runCrowd(redis);
  const usual = [...before, ...(await timeBesidePoster())];

  console.log(kind);
  for (const [name, tally] of Object.entries(tallies))
    report(`  ${name}`, Object.entries(tally).map(([status, count]) => `${status}: ${count}`).join(', '));
  for (const failure of [...staff.failures, ...refusals].slice(0, 10)) console.log(`  ${failure}`);
  report("  staff's requests", describe(staff.times));
  report('  of those, failed', staff.failures.length, staff.failures.length === 0, 'none');
  report("  a student's uploads and saves, failed", refusals.length, refusals.length === 0, 'none');
  report('  a preview beside one poster', describe(usual));
  report('  a preview in the crowd', describe(previews), previews.every(Number.isFinite), 'none refused');
  const slowdown = median(previews) / median(usual);
  report('  the ratio of those medians', `${slowdown.toFixed(2)}×`, slowdown <= MOST_SLOWDOWN, `at most ${MOST_SLOWDOWN}×`);
  report('  peak memory', `${peak.toFixed(0)}M`, peak <= plan, `the plan, ${plan}M`);
}

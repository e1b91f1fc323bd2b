// A store at the end of a term: how long the grades take to fetch, and a backup while a job runs.
// Usage: node bench/term.js [--redis]
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { grades, staffOf } from '../tests/program/support/course.js';
import { startRedis } from '../tests/program/support/fleet.js';
import { encodePng, formOf, run, startServer, tempFolder } from '../tests/program/support/harness.js';
import { bulkyObj, endless, flat } from '../tests/program/support/scenes.js';
import { median, report, timed } from './support/load.js';

const [STUDENTS, ATTEMPTS, TESTS] = [300, 15000, 10];
const [ASSETS, ASSET_BYTES] = [55, 1e7];
const MOST_MILLISECONDS = 500;

const redis = process.argv.includes('--redis') ? await startRedis() : null;
const store = redis ? ['--redis', redis.url] : ['--data-dir', tempFolder()];
const server = await startServer([...store, '--log-format', 'quiet']);
const staff = staffOf(server);

const tests = Array.from({ length: TESTS }, (_, i) => ({ name: `test${i}`, scene: flat(90) }));
await staff.request('PUT', '/v1/assignments/hw', { tests });
const grey = encodePng(8, 6, () => [90, 90, 90]);
let sent = 0;
await Promise.all(
  Array.from({ length: 8 }, async () => {
    while (sent < ATTEMPTS) {
      const images = Object.fromEntries(tests.slice(sent % TESTS).map(({ name }) => [name, grey]));
      const form = formOf({ student: `s${sent++ % STUDENTS}`, ...images });
      assert.equal((await staff.post('/v1/assignments/hw/submissions', form)).status, 200);
    }
  }),
);
assert.equal((await grades(server)).trim().split('\n').length, 1 + STUDENTS);
const times = [];
for (let i = 0; i < 5; i++) times.push(await timed(() => grades(server)));
const time = median(times);
report(`grades.csv of ${ATTEMPTS} attempts`, `${time.toFixed(0)} ms`, time < MOST_MILLISECONDS, `under ${MOST_MILLISECONDS} ms`);

for (let i = 0; i < ASSETS; i++)
  assert.equal((await staff.post('/v1/assets', bulkyObj(i, ASSET_BYTES))).status, 201);
await server.post('/v1/jobs', endless());
const file = path.join(tempFolder(), 'backup.db');
const backup = await timed(async () => assert.equal((await run(['backup', '-o', file, ...store])).status, 0));
report(`a backup of ${(fs.statSync(file).size / 1e6).toFixed(0)} MB, while a job runs`, `${(backup / 1000).toFixed(1)} s`);
await server.stop();
await redis?.kill();

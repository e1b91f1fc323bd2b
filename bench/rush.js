// The deadline rush: 300 submissions of five 640x480 images, 32 at a time, to a server with two
// threads and empty caches. Every third has a mistake in all five, some of them two mistakes or one
// that has no code. The target is to have them all graded and recorded in under 60 s.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import { staff, startServer } from '../tests/program/support/harness.js';
import { faultyImage, form, inParallel, variedScene } from '../tests/program/support/mistakes.js';
import { faults } from './support/faults.js';

const [SUBMISSIONS, AT_ONCE] = [300, 32];
const scenes = [0, 1, 4, 5, 9].map((seed) => variedScene(seed, 640, 480));

const imagesWith = (edits) => inParallel(scenes, 5, (scene) => faultyImage(scene, ...edits));
const [correct, ...wrong] = await inParallel([[], ...faults], 1, imagesWith);

const server = await startServer(['--request-timeout', '10m']); // so that a miss still has a figure
const asStaff = { headers: staff };
const tests = scenes.map((scene, i) => ({ name: `test${i}`, scene, points: 2, hidden: i > 2 }));
await server.request('PUT', '/v1/assignments/rush', { tests }, asStaff);

async function submit(number) {
  const isWrong = number % 3 === 2;
  const images = isWrong ? wrong[Math.floor(number / 3) % wrong.length] : correct;
  const fields = Object.fromEntries(images.map((image, i) => [tests[i].name, image]));
  const sent = performance.now();
  const reply = await server.post('/v1/assignments/rush/submissions', form({ student: `s${number}`, ...fields }), asStaff);
  assert.equal(reply.json.score, isWrong ? 0 : 10, reply.text);
  return performance.now() - sent;
}

const start = performance.now();
const waits = await inParallel([...Array(SUBMISSIONS).keys()], AT_ONCE, submit);
const seconds = (performance.now() - start) / 1000;

const csv = await server.get('/v1/assignments/rush/grades.csv', asStaff);
assert.equal(csv.text.trim().split('\n').length, 1 + SUBMISSIONS);
const renders = await server.metric('candela_renders_total');
const ticks = fs.readFileSync(`/proc/${server.child.pid}/stat`, 'utf8').split(' ').slice(13, 15);
await server.stop();

const wait = (share) => (waits.sort((a, b) => a - b)[Math.floor(share * waits.length)] / 1000).toFixed(2);
console.log(`rush: ${SUBMISSIONS} submissions graded and recorded in ${seconds.toFixed(1)} s (target: under 60 s)`);
console.log(`      a submission waits ${wait(0.5)} s (median), ${wait(0.99)} s (p99); ${renders} renders in all`);
console.log(`      the server used ${((Number(ticks[0]) + Number(ticks[1])) / 100).toFixed(1)} s of processor time`);
process.exitCode = seconds < 60 ? 0 : 1;

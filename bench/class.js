// A class of 200 students with ten 640x480 images each, made by POV-Ray. Every third student has a
// mistake in all ten, some of them two mistakes or one that has no code. The targets: grade --class
// takes less than a fifth of the time of 200 separate commands, and no more memory than for 50.
//
// Separate commands share nothing, so each kind of wrong submission is timed once, and counted as
// often as the class has it. With --all, all 200 are run.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { run, tempFolder } from '../tests/program/support/harness.js';
import { faultyImage, inParallel, variedScene } from '../tests/program/support/mistakes.js';
import { faults } from './support/faults.js';

const [STUDENTS, FEWER] = [200, 50];
const scenes = Array.from({ length: 10 }, (_, seed) => variedScene(seed, 640, 480));
const tests = scenes.map((scene, i) => ({ name: `test${i}`, scene }));
const cwd = tempFolder({ 'assignment.json': { tests } });

const kinds = [[], ...faults];
await inParallel([...kinds.keys()], 1, (kind) =>
  inParallel(tests, 5, async ({ name, scene }) => {
    const image = (await faultyImage(scene, ...kinds[kind])) || (await faultyImage(scene));
    fs.mkdirSync(path.join(cwd, `kind${kind}`), { recursive: true });
    fs.writeFileSync(path.join(cwd, `kind${kind}`, `${name}.png`), image);
  }),
);
const kindOf = Array.from({ length: STUDENTS }, (_, i) => (i % 3 === 2 ? 1 + (Math.floor(i / 3) % faults.length) : 0));
for (const size of [STUDENTS, FEWER]) {
  for (let i = 0; i < size; i++) {
    fs.cpSync(path.join(cwd, `kind${kindOf[i]}`), path.join(cwd, `class${size}`, `s${i}`), { recursive: true });
  }
}

/** @param {string[]} args */
async function grade(...args) {
  const prefix = ['/usr/bin/time', '-q', '-f', '%e %U %S %M'];
  const { status, stdout, stderr } = await run(['grade', 'assignment.json', '--format', 'json', ...args], { cwd, prefix, env: { XDG_CACHE_HOME: cwd } });
  assert.ok(status < 2, stderr);
  const [seconds, user, system, kibibytes] = stderr.trim().split(' ').map(Number);
  return { seconds, busy: user + system, mebibytes: kibibytes / 1024, json: JSON.parse(stdout) };
}

const whole = await grade('--class', `class${STUDENTS}`);
const part = await grade('--class', `class${FEWER}`);
const timed = new Map();
let [separately, busy] = [0, 0];
for (const [i, kind] of kindOf.entries()) {
  if (!timed.has(kind) || kind === 0 || process.argv.includes('--all')) timed.set(kind, await grade(`class${STUDENTS}/s${i}`));
  separately += timed.get(kind).seconds;
  busy += timed.get(kind).busy;
  assert.equal(whole.json.students[i].score, timed.get(kind).json.score);
}

const [share, growth] = [whole.seconds / separately, whole.mebibytes / part.mebibytes];
console.log(`class: ${STUDENTS} students in ${whole.seconds.toFixed(1)} s; separate commands take ${separately.toFixed(1)} s`);
console.log(`       that is ${share.toFixed(2)} of their time (target: under 0.2)`);
console.log(`       processor time: ${whole.busy.toFixed(1)} s, against ${busy.toFixed(1)} s`);
console.log(`       ${whole.mebibytes.toFixed(0)} MiB at most, and ${part.mebibytes.toFixed(0)} MiB for ${FEWER} students (target: within 10%)`);
process.exitCode = share < 0.2 && growth < 1.1 ? 0 : 1;
